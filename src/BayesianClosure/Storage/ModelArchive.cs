using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BayesianClosure.Npy;

namespace BayesianClosure;

/// <summary>The entries of a model file, each checked against its checksum before it is read.</summary>
internal sealed class ModelArchive(Stream file) : IDisposable
{
    private const long MostText = 64 << 20, MostArray = 2_000_000_000;

    private readonly ZipArchive archive = new(file, ZipArchiveMode.Read);

    public static void Check(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException(fault);
        }
    }

    /// <summary>The format's version, read before all else, since a newer file may differ in all else.</summary>
    public int ReadVersion()
    {
        using var manifest = JsonDocument.Parse(Bytes(Manifest.EntryName, MostText));
        JsonElement root = manifest.RootElement;
        Check(
            root.ValueKind == JsonValueKind.Object && root.TryGetProperty("format", out JsonElement format)
                && format.ValueKind == JsonValueKind.String && format.ValueEquals(Manifest.FormatName),
            "its manifest is of another format");
        return root.TryGetProperty("version", out JsonElement version) && version.ValueKind == JsonValueKind.Number
            && version.TryGetInt32(out int number) && number >= 1
            ? number
            : throw new InvalidDataException("its manifest has no version");
    }

    public Manifest ReadManifest() =>
        JsonSerializer.Deserialize(Verified(Manifest.EntryName, MostText), StorageJson.Default.Manifest)!;

    /// <summary>Reads an array of the given shape, in which −1 allows any length.</summary>
    public NpyArray ReadArray(string name, params int[] shape)
    {
        byte[] bytes = Verified(name + ".npy", MostArray);
        var array = NpyArray.Read(new MemoryStream(bytes), bytes.Length);
        Check(
            array.Shape.Length == shape.Length
                && array.Shape.Zip(shape).All(axis => axis.Second < 0 || axis.First == axis.Second),
            $"{name}.npy has the shape [{string.Join(", ", array.Shape)}], which does not suit its manifest");
        return array;
    }

    public void Dispose() => archive.Dispose();

    private byte[] Verified(string name, long most)
    {
        byte[] bytes = Bytes(name, most);
        string[] lines = Encoding.ASCII.GetString(Bytes(Manifest.ChecksumsName, MostText)).Split('\n');
        Check(
            lines.Contains($"{Convert.ToHexStringLower(SHA256.HashData(bytes))}  {name}"),
            $"{name} does not match its checksum");
        return bytes;
    }

    private byte[] Bytes(string name, long most)
    {
        ZipArchiveEntry entry = archive.GetEntry(name) ?? throw new InvalidDataException($"it has no {name}");

        // A file that someone zipped again may be compressed, but no honest one by as much as this.
        Check(
            entry.Length >= 0 && entry.Length <= Math.Min(most, 100 * file.Length),
            $"{name} claims more than the file can hold");
        byte[] bytes = new byte[entry.Length];
        using Stream stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }
}
