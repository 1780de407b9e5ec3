using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace BayesianClosure.Npy;

/// <summary>What stands before the numbers in NumPy's .npy format, versions 1 to 3.</summary>
/// <param name="Type">How each number is stored.</param>
/// <param name="IsFortranOrder">Whether the first index varies fastest.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Size">The bytes that the header takes.</param>
internal sealed partial record NpyHeader(ElementType Type, bool IsFortranOrder, int[] Shape, int Size)
{
    private const int MaxTextLength = 65_535;
    private const int Alignment = 64;

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Reads the header of a file of <paramref name="length"/> bytes.</summary>
    public static NpyHeader Read(Stream stream, long length)
    {
        Span<byte> start = stackalloc byte[8];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < 8 || !start.StartsWith(Magic))
        {
            throw new InvalidDataException(start.StartsWith("PK"u8)
                ? "It is a zip archive, such as .npz, not one array. Save the array with numpy.save."
                : "It does not start as a .npy file does. Save the array with numpy.save.");
        }

        if (start[6] is < 1 or > 3)
        {
            throw new InvalidDataException(
                $"It has version {start[6]} of the .npy format, but only 1 to 3 are known. Save it with numpy.save.");
        }

        Span<byte> count = [0, 0, 0, 0];
        int countSize = start[6] == 1 ? 2 : 4;
        stream.ReadExactly(count[..countSize]);
        long textLength = BinaryPrimitives.ReadUInt32LittleEndian(count);
        long size = start.Length + countSize + textLength;
        if (size > length || textLength > MaxTextLength)
        {
            throw new InvalidDataException(
                $"Its header claims {size} of the file's {length} bytes. It is cut short or damaged: copy it again.");
        }

        byte[] text = new byte[textLength];
        stream.ReadExactly(text);
        return Parse(Encoding.Latin1.GetString(text), (int)size);
    }

    /// <summary>Writes the header of little-endian float64 numbers in C order.</summary>
    public static void Write(Stream stream, ReadOnlySpan<int> shape)
    {
        string axes = string.Join(", ", shape.ToArray()) + (shape.Length == 1 ? "," : "");
        string text = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({axes}), }}";
        int before = Magic.Length + 4;
        int length = (before + text.Length + Alignment) / Alignment * Alignment - before;
        stream.Write([.. Magic, 1, 0, (byte)length, (byte)(length >> 8)]);
        stream.Write(Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n"));
    }

    private static NpyHeader Parse(string text, int size)
    {
        Match type = TypeEntry().Match(text), order = OrderEntry().Match(text), shape = ShapeEntry().Match(text);
        if (!type.Success || !order.Success || !shape.Success)
        {
            throw new InvalidDataException(
                "Its header lacks a readable descr, fortran_order or shape. Save the array again with numpy.save.");
        }

        int[] axes = [.. shape.Groups["axis"].Captures.Select(axis => ParseAxis(axis.Value))];
        return new(ParseType(type.Groups["type"].Value), order.Groups[1].Value == "True", axes, size);
    }

    private static int ParseAxis(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int length)
        ? length
        : throw new InvalidDataException($"Its header claims an axis of {text} values, more than can be read.");

    private static ElementType ParseType(string text)
    {
        ElementType type = text is ['<' or '>' or '|' or '=', char kind, char size]
            ? new(kind, size - '0', text[0] == '>')
            : default;
        string found = text.Length == 0 ? "records with named fields" : $"values of type '{text}'";
        return type.IsSupported
            ? type
            : throw new InvalidDataException(
                $"It holds {found}, but plain floats or integers are needed. Save an array of dtype float64.");
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"](?<type>[!-~]{1,20}?)['"]|\[)""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    // Python 2 wrote an L after long integers.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?:(?<axis>[0-9]{1,30})L?\s*(?:,\s*|(?=\)))){0,64}\)""")]
    private static partial Regex ShapeEntry();
}
