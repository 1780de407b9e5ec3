using System.Buffers.Binary;
using BayesianClosure.Npy;
using PureHDF;
using PureHDF.VOL.Native;

namespace BayesianClosure.Data;

/// <summary>
/// The variables in the root group of a NetCDF-4 file, which is HDF5 with conventions for dimensions.
/// </summary>
internal sealed class HdfFile : IDisposable
{
    /// <summary>A little more than deflate can ever compress.</summary>
    private const double MaxCompression = 1100;

    /// <summary>How a dataset that only stands for a dimension is marked.</summary>
    private const string BareDimension = "This is a netCDF dimension but not a netCDF variable";

    private readonly NativeFile file;
    private readonly long length;

    public HdfFile(Stream stream)
    {
        length = stream.Length;
        RequireWhole(stream);
        file = Guard(() => H5File.Open(stream, leaveOpen: true));
    }

    public void Dispose() => file.Dispose();

    public List<NetCdfVariable> Variables() => Guard<List<NetCdfVariable>>(() =>
    {
        IH5Dataset[] datasets = [.. file.Children().OfType<IH5Dataset>()];

        // A group lists its members by a hash, but each dimension lists its users in the order of their definition.
        Dictionary<string, int> order = datasets.Select(UsersOf).OrderByDescending(users => users.Length)
            .SelectMany(users => users).Distinct().Index().ToDictionary(user => user.Item, user => user.Index);
        return [.. datasets
            .Select(Describe)
            .Where(variable => variable.Text("NAME")?.StartsWith(BareDimension, StringComparison.Ordinal) != true)
            .OrderBy(variable => order.GetValueOrDefault(variable.Name, int.MaxValue))];
    });

    /// <summary>
    /// PureHDF throws exceptions of any type, plain <see cref="Exception"/> among them, at a damaged file.
    /// </summary>
    private static T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InvalidDataException)
        {
            throw new InvalidDataException(
                $"It is damaged, or uses a part of HDF5 that cannot be read ({error.GetBaseException().Message}). Copy "
                + "it again, or convert it with 'nccopy -k cdf5'.",
                error);
        }
    }

    /// <summary>Compares the file's length with the one that its superblock records.</summary>
    private static void RequireWhole(Stream stream)
    {
        Span<byte> block = stackalloc byte[56];
        stream.Position = 0;
        int read = stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        (int addressSize, int endAt) = block[8] switch
        {
            0 => (block[13], 40),
            1 => (block[13], 44),
            _ => (block[9], 28),
        };
        ClassicCursor.RequireIntact(
            read == block.Length
            && (addressSize != 8 || BinaryPrimitives.ReadUInt64LittleEndian(block[endAt..]) <= (ulong)stream.Length),
            "its header claims more than the file holds");
    }

    private string[] UsersOf(IH5Dataset dimension) => dimension.AttributeExists("REFERENCE_LIST")
        ? [.. dimension.Attribute("REFERENCE_LIST").Read<Dictionary<string, object>[]>()
            .SelectMany(user => user.Values.OfType<NativeObjectReference1>()).Select(user => file.Get(user).Name)]
        : [];

    private NetCdfVariable Describe(IH5Dataset dataset)
    {
        long[] shape = [.. dataset.Space.Dimensions.Select(size => checked((long)size))];
        ElementType? type = HdfValues.TypeOf(dataset.Type);
        return new()
        {
            Name = dataset.Name.Replace("_nc4_non_coord_", "", StringComparison.Ordinal),
            Dimensions = DimensionsOf(dataset, shape),
            Shape = shape,
            Type = type,
            Attributes = dataset.Attributes().Select(attribute => (attribute.Name, Value: HdfValues.Read(attribute)!))
                .Where(attribute => attribute.Value is not null).ToDictionary(),
            ReadNumbers = () => Guard(() => HasValues(dataset, shape) ? HdfValues.Read(dataset, type!.Value) : []),
            ReadStrings = HdfValues.IsText(dataset.Type)
                ? () => Guard(() => !HasValues(dataset, shape) ? []
                    : dataset.Type.Size == 1 ? NetCdfVariable.Split(dataset.Read<byte[]>(), shape.LastOrDefault())
                    : dataset.Read<string[]>())
                : null,
        };
    }

    private string[] DimensionsOf(IH5Dataset dataset, long[] shape)
    {
        NativeObjectReference1[][] scales = dataset.AttributeExists("DIMENSION_LIST")
            ? dataset.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>()
            : [];
        return [.. shape.Select((size, axis) =>
            scales.ElementAtOrDefault(axis) is [NativeObjectReference1 scale, ..] ? file.Get(scale).Name
            : axis == 0 && dataset.AttributeExists("CLASS") ? dataset.Name
            : $"axis {axis} of {size}")];
    }

    /// <summary>
    /// Whether there is anything to read, after a check that the file can hold as much as is claimed.
    /// </summary>
    private bool HasValues(IH5Dataset dataset, long[] shape)
    {
        Content.Require(
            dataset.Layout.Class != H5DataLayoutClass.VirtualStorage,
            $"{Content.Quote(dataset.Name)} lies in other files. Gather it into one with nccopy.");
        double count = shape.Aggregate(1.0, (product, size) => product * size);
        bool isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        double chunk = isChunked ? dataset.Layout.Chunks.Aggregate(1.0, (product, size) => product * size) : 0;
        ClassicCursor.RequireIntact(
            Math.Max(count, chunk / dataset.Type.Size) * dataset.Type.Size <= length * (isChunked ? MaxCompression : 1),
            $"its header claims more of {Content.Quote(dataset.Name)} than the file holds");
        Content.RequireSize(1, Math.Max(1, count), 1);
        return count > 0;
    }
}
