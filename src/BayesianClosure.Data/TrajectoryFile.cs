using BayesianClosure.Dynamics;
using BayesianClosure.Npy;

namespace BayesianClosure.Data;

/// <summary>Reads and writes records as CSV, NumPy's .npy or NetCDF. A file's extension picks its format.</summary>
public static class TrajectoryFile
{
    /// <summary>Reads a file that holds one series.</summary>
    /// <exception cref="InvalidDataException">The content is faulty or ambiguous, or is several series.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <exception cref="ArgumentException">The extension is unknown, or an option is invalid.</exception>
    public static Trajectory Read(string path, ReadOptions? options = null)
    {
        IReadOnlyList<Trajectory> series = ReadAll(path, options);
        Content.Require(
            series.Count == 1,
            $"Cannot read '{path}' as one record. It holds {series.Count} series: use TrajectoryFile.ReadAll, or save "
            + $"one series.");
        return series[0];
    }

    /// <summary>Reads every series in a file. They have the same variables.</summary>
    /// <exception cref="InvalidDataException">The content is faulty or ambiguous.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <exception cref="ArgumentException">The extension is unknown, or an option is invalid.</exception>
    public static IReadOnlyList<Trajectory> ReadAll(string path, ReadOptions? options = null)
    {
        FileFormat format = FilePath.ToRead(path);
        options ??= new();
        options.Validate();
        using Stream stream = FilePath.Open(path);
        try
        {
            return Read(stream, format, options);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"Cannot read '{path}'. {error.Message}", error);
        }
    }

    /// <summary>Writes a record, replacing any file at the path. A .npy file holds neither names nor times.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <exception cref="ArgumentException">The extension is not .csv, .npy or .nc.</exception>
    public static void Write(string path, Trajectory trajectory)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        FileFormat format = FilePath.ToWrite(path);
        AtomicFile.Write(path, stream => Write(stream, format, trajectory));
    }

    /// <summary>
    /// Fails now if a record or a forecast could not be written to the path, so that no work is lost.
    /// </summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <exception cref="ArgumentException">The extension is not .csv, .npy or .nc.</exception>
    public static void CheckWritable(string path)
    {
        _ = FilePath.ToWrite(path);
        AtomicFile.CheckWritable(path);
    }

    internal static IReadOnlyList<Trajectory> Read(Stream stream, FileFormat format, ReadOptions options)
    {
        Content.Require(stream.Length > 0, "It is empty. Save or copy it again.");
        return format switch
        {
            FileFormat.Npy => NpyReader.Read(stream, options),
            FileFormat.Csv => CsvReader.Read(stream, options),
            _ => NetCdfReader.Read(stream, options),
        };
    }

    internal static void Write(Stream stream, FileFormat format, Trajectory trajectory)
    {
        switch (format)
        {
            case FileFormat.Npy:
                NpyArray.Write(stream, [trajectory.Length, trajectory.Dimension], trajectory.Values);
                break;
            case FileFormat.Csv:
                CsvWriter.Write(stream, [[trajectory]], isForecast: false);
                break;
            default:
                NetCdfWriter.Write(stream, [[trajectory]], isForecast: false);
                break;
        }
    }
}
