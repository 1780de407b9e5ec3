using BayesianClosure.Dynamics;

namespace BayesianClosure.Data;

/// <summary>Reads a NetCDF file as records.</summary>
internal static class NetCdfReader
{
    public static IReadOnlyList<Trajectory> Read(Stream stream, ReadOptions options)
    {
        byte[] magic = new byte[4];
        _ = stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        if (magic is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5])
        {
            return Read(ClassicFile.Open(stream, version: magic[3]), options);
        }

        Content.Require(
            magic is [0x89, (byte)'H', (byte)'D', (byte)'F'],
            "It does not start as a NetCDF file does. Check that it is one, and that it was copied whole.");
        using var file = new HdfFile(stream);
        return Read(file.Variables(), options);
    }

    private static List<Trajectory> Read(List<NetCdfVariable> variables, ReadOptions options)
    {
        Content.Require(variables.Count > 0, "Its root group has no variables. Save the data there, not in a group.");
        NetCdfVariable? time = CfRoles.FindTime(variables, options);
        string? dimension = time?.Dimensions[^1] ?? CfRoles.FindTimeDimension(CfRoles.Data(variables));
        NetCdfField[] fields = [.. (options.Variables is null ? CfRoles.Data(variables) : variables)
            .Where(variable => variable.Type is not null && variable != time && variable.Dimensions.Contains(dimension))
            .Select(variable => new NetCdfField(variable, dimension!))];
        Content.Require(
            fields.Length > 0,
            $"Its root group has no numeric data along a time. Set {Option.Variables} or {Option.TimeColumn} to choose "
            + $"among {Content.List(variables.Select(variable => variable.Name))}.");

        Column[] columns = Choose(fields, variables, options);
        NetCdfField first = columns[0].Field;
        long samples = time?.Shape[^1] ?? columns.Max(column => column.Field.Samples);
        Content.RequireSize(first.Series, samples, columns.Length);
        RequireAlike(columns);
        Timeline[] timelines = time is null || options.IgnoresTimes
            ? [Timeline.Untimed(options)]
            : CfTimes.Read(time, variables, options);
        Content.Require(
            timelines.Length == 1
            || (first.Series % timelines.Length == 0 && first.SeriesDimensions.First() == time!.Dimensions[0]),
            $"{Content.Quote(time!.Name)} and {Content.Quote(first.Name)} have different series. Save them on the "
            + $"same dimensions.");
        Content.RequireSize(first.Series, timelines.Max(timeline => timeline.Span((int)samples)), columns.Length);

        double[][] rows = Gather(columns, (int)first.Series, (int)samples, options);
        IReadOnlyList<string> names = [.. columns.Select(column => column.Name)];
        int seriesPerTimeline = rows.Length / timelines.Length;
        return [.. rows.Select((own, series) =>
            timelines[series / seriesPerTimeline].Arrange(own, names, isNamed: true))];
    }

    private static Column[] Choose(NetCdfField[] fields, List<NetCdfVariable> variables, ReadOptions options)
    {
        // A large grid that nobody asked for must not stand in the way of a small variable beside it.
        NetCdfField[] wanted = [.. fields.Where(field => field.Levels <= Content.MaxVariables
            || options.Variables is null
            || options.Variables.Any(name => name.StartsWith(field.Name, StringComparison.OrdinalIgnoreCase)))];
        double[] levels = [0, .. wanted.Select(field => field.Levels)];
        Content.RequireSize(1, 1, options.Variables is null ? levels.Sum() : levels.Max());
        Column[] all = [.. wanted.Where(field => field.Levels > 0).SelectMany(field =>
            field.LevelNames(variables).Select((name, level) => new Column(name, field, level)))];
        if (options.Variables is null)
        {
            return all;
        }

        string[] names = [.. all.Select(column => column.Name)], stems = [.. all.Select(column => column.Field.Name)];
        return [.. VariableChoice.Find(names, options.Variables, stems).Select(index => all[index])];
    }

    private static void RequireAlike(Column[] columns)
    {
        var seen = new HashSet<string>();
        NetCdfField first = columns[0].Field;
        foreach ((string name, NetCdfField field, _) in columns)
        {
            Content.Require(
                !string.IsNullOrWhiteSpace(name) && seen.Add(name),
                $"The name {Content.Quote(name)} is blank or stands twice. Rename the variable, or leave it out with "
                + $"{Option.Variables}.");
            Content.Require(
                field.SeriesDimensions.SequenceEqual(first.SeriesDimensions) && field.Series == first.Series,
                $"{Content.Quote(field.Name)} and {Content.Quote(first.Name)} have different series or members. Choose "
                + $"variables that share them with {Option.Variables}.");
        }
    }

    /// <summary>The values of each series, one sample after another.</summary>
    private static double[][] Gather(Column[] columns, int seriesCount, int samples, ReadOptions options)
    {
        // Reading comes first, since it refuses a shape that the file cannot hold.
        Dictionary<NetCdfField, double[]> stored = columns.Select(column => column.Field).Distinct().ToDictionary(
            field => field, field => field.Samples == 0 ? [] : CfValues.Read(field.Variable, options.MissingValue));
        double[][] rows = new double[seriesCount][];
        for (int series = 0; series < seriesCount; series++)
        {
            rows[series] = new double[samples * columns.Length];
            foreach ((int index, (_, NetCdfField field, int level)) in columns.Index())
            {
                double[] values = stored[field];
                (int start, int stride) = field.Locate(series, level);
                for (int sample = 0; sample < samples; sample++)
                {
                    rows[series][sample * columns.Length + index] =
                        sample < field.Samples ? values[start + sample * stride] : double.NaN;
                }
            }
        }

        return rows;
    }

    private sealed record Column(string Name, NetCdfField Field, int Level);
}
