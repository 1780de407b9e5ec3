using System.Text;
using System.Text.RegularExpressions;

namespace BayesianClosure.Cli.Tests;

/// <summary>A folder with a short Lorenz '96 record, obs.csv, and a quick model of it, l96.bcm.</summary>
internal sealed partial class Workspace : IDisposable
{
    /// <summary>The options that leave a fit nothing to search for.</summary>
    public const string Fixed = "--lags 0,2 --shrinkage 0.2 --spread-factor 1";

    /// <summary>The options of a fit that takes a fraction of a second.</summary>
    public const string Quick = $"{Fixed} --iterations 30 --no-sampling --threads 1";

    private static readonly Lazy<(byte[] Record, byte[] Model)> Prepared = new(() =>
    {
        using var first = new Workspace(isEmpty: true);
        first.Run("simulate --length 4 --seed 1 --out obs.csv").Succeeded();
        first.Run($"fit obs.csv --physics lorenz96:F=15 {Quick} --out l96.bcm").Succeeded();
        return (first.Bytes("obs.csv"), first.Bytes("l96.bcm"));
    });

    private readonly ScratchFolder folder = new();

    public Workspace(bool isEmpty = false)
    {
        if (!isEmpty)
        {
            File.WriteAllBytes(this["obs.csv"], Prepared.Value.Record);
            File.WriteAllBytes(this["l96.bcm"], Prepared.Value.Model);
        }
    }

    public string Root => folder.Root;

    public string this[string name] => folder.PathOf(name);

    /// <summary>Runs the tool in this process. Words that look like files are taken to lie in the folder.</summary>
    public Outcome Run(string line, params string[] more)
    {
        using StringWriter output = new(), error = new();
        var terminal = new Terminal(output, error, IsInteractive: false, CancellationToken.None);
        int code = Tool.Run([.. Words(line), .. more], terminal);
        return new(code, output.ToString(), error.ToString());
    }

    public IEnumerable<string> Words(string line) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => FileName().IsMatch(word) ? this[word] : word);

    public byte[] Bytes(string name) => File.ReadAllBytes(this[name]);

    public Trajectory Read(string name) => TrajectoryFile.Read(this[name]);

    public void Write(string name, Trajectory record) => TrajectoryFile.Write(this[name], record);

    /// <summary>Writes an array of any shape as NumPy does, without the library's help.</summary>
    public void WriteNpy(string name, string shape, double[] values)
    {
        string header = $"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}".PadRight(117) + "\n";
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header)];
        File.WriteAllBytes(this[name], [.. start, .. values.SelectMany(BitConverter.GetBytes)]);
    }

    /// <summary>Writes obs.csv again, with each value changed by a function of it and of its column.</summary>
    public void WriteChanged(string name, Func<double, int, double> change)
    {
        Trajectory record = Read("obs.csv");
        double[] values = [.. record.Values.ToArray().Select((value, i) => change(value, i % record.Dimension))];
        Write(name, new(values, record.Dimension, record.Time, record.Names));
    }

    public void Dispose() => folder.Dispose();

    [GeneratedRegex(@"\.[a-z]+$")]
    private static partial Regex FileName();
}
