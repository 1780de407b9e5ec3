using System.Buffers.Binary;
using BayesianClosure.Npy;

namespace BayesianClosure.Data;

/// <summary>Reads the items of a classic NetCDF header, and refuses any that the file is too short to hold.</summary>
/// <param name="stream">The file.</param>
/// <param name="version">1 for classic, 2 for 64-bit offsets, or 5 for 64-bit data.</param>
internal sealed class ClassicCursor(Stream stream, int version)
{
    public const int DimensionTag = 10, VariableTag = 11, AttributeTag = 12;
    public const int CharType = 2, DoubleType = 6;

    public static void RequireIntact(bool condition, string cause) =>
        Content.Require(condition, $"It is cut short or damaged: {cause}. Copy it again.");

    /// <summary>A count, which is -1 where a writer left it open.</summary>
    public long Size() => Integer(version == 5 ? 8 : 4);

    public long Offset() => Integer(version == 1 ? 4 : 8);

    public string Name() => NetCdfVariable.Decode(Padded(Count(1)));

    /// <summary>The type of the next item, whose kind is 'c' for characters.</summary>
    public ElementType Type()
    {
        (char kind, int size) = Integer(4) switch
        {
            1 => ('i', 1),
            CharType => ('c', 1),
            3 => ('i', 2),
            4 => ('i', 4),
            5 => ('f', 4),
            DoubleType => ('f', 8),
            7 => ('u', 1),
            8 => ('u', 2),
            9 => ('u', 4),
            10 => ('i', 8),
            11 => ('u', 8),
            _ => default,
        };
        RequireIntact(size > 0, "its header names an unknown type");
        return new(kind, size, IsBigEndian: true);
    }

    public List<T> List<T>(int tag, Func<T> item)
    {
        long found = Integer(4);
        List<T> items = Repeat(item);
        RequireIntact(found == tag || (found == 0 && items.Count == 0), "its header's lists are out of order");
        return items;
    }

    public List<T> Repeat<T>(Func<T> item)
    {
        var items = new List<T>();
        for (int count = Count(4); items.Count < count;)
        {
            items.Add(item());
        }

        return items;
    }

    public Dictionary<string, object> Attributes() =>
        List(AttributeTag, () => (Name: Name(), Value: Value())).DistinctBy(attribute => attribute.Name).ToDictionary();

    private object Value()
    {
        ElementType type = Type();
        int count = Count(type.Size);
        byte[] bytes = Padded(count * type.Size);
        if (type.Kind == 'c')
        {
            return NetCdfVariable.Decode(bytes);
        }

        double[] numbers = new double[count];
        type.Read(new MemoryStream(bytes), numbers);
        return new NpyArray([count], numbers, type);
    }

    private int Count(int itemSize)
    {
        long count = Size();
        RequireIntact(
            count >= 0 && count <= Math.Min(stream.Length - stream.Position, NpyArray.MaxValues) / itemSize,
            "its header claims more than the file holds");
        return (int)count;
    }

    private byte[] Padded(int length)
    {
        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        stream.Position += -length & 3;
        return bytes;
    }

    private long Integer(int size)
    {
        Span<byte> bytes = stackalloc byte[size];
        RequireIntact(stream.ReadAtLeast(bytes, size, throwOnEndOfStream: false) == size, "it ends within its header");
        return size == 4 ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt64BigEndian(bytes);
    }
}
