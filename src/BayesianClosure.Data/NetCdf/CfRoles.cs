namespace BayesianClosure.Data;

/// <summary>Tells a file's time and its data from the variables that only describe them.</summary>
internal static class CfRoles
{
    private static readonly string[] Pointers = ["coordinates", "bounds", "climatology", "ancillary_variables"];

    /// <summary>The variable of the times, whose last dimension is the time's, or null.</summary>
    public static NetCdfVariable? FindTime(List<NetCdfVariable> variables, ReadOptions options)
    {
        NetCdfVariable[] candidates = [.. variables.Where(variable =>
            variable.Type is not null && variable.Dimensions.Length > 0 && variable.Dimensions[..^1].All(IsSeries))];
        if (options.TimeColumn is string name && !options.IgnoresTimes)
        {
            return candidates.FirstOrDefault(variable => variable.Name == name) ?? throw new InvalidDataException(
                $"It has no variable {Content.Quote(name)} that could be the time. Set {Option.TimeColumn} to one of "
                + $"{Content.List(candidates.Select(variable => variable.Name))}.");
        }

        // A forecast file may have a single reference time beside its many valid times.
        return candidates.Where(IsTime)
            .OrderByDescending(variable => variable.Shape[^1] > 1)
            .ThenByDescending(variable => variable.Text("axis") == "T")
            .ThenByDescending(variable => variable.IsCoordinate)
            .FirstOrDefault();
    }

    /// <summary>The dimension along which samples follow one another, in a file with no variable of times.</summary>
    public static string? FindTimeDimension(IEnumerable<NetCdfVariable> data)
    {
        string[] dimensions = [.. data.SelectMany(variable => variable.Dimensions).Where(name => !IsSeries(name))];
        return dimensions.FirstOrDefault(IsTimeName) ?? dimensions.FirstOrDefault();
    }

    public static bool IsSeries(string dimension) => TimeNames.IsSeries(TimeNames.Key(dimension));

    /// <summary>The numeric variables that are no coordinates, bounds, flags, or facts about a station.</summary>
    public static IEnumerable<NetCdfVariable> Data(List<NetCdfVariable> variables)
    {
        HashSet<string> pointedAt = [.. variables
            .SelectMany(variable => Pointers.Select(variable.Text))
            .SelectMany(names => names?.Split(' ') ?? [])];
        return variables.Where(variable => variable.Type is not null && !variable.IsCoordinate
            && !pointedAt.Contains(variable.Name) && !Describes(variable));
    }

    private static bool IsTime(NetCdfVariable variable) =>
        variable.Text("axis") == "T" || variable.Text("standard_name") == "time"
        || TimeUnits.HasOrigin(variable.Text("units"))
        || (variable.IsCoordinate ? IsTimeName(variable.Name) : TimeNames.IsTime(TimeNames.Key(variable.Name)));

    private static bool IsTimeName(string name) => TimeNames.Key(name) is string key
        && (TimeNames.IsTime(key) || TimeNames.IsYear(key) || TimeNames.MayBeTime(key));

    private static bool Describes(NetCdfVariable variable) =>
        variable.Attributes.Keys.Any(name => name is "flag_values" or "flag_masks" or "flag_meanings" or "cf_role")
        || variable.Text("standard_name") is "latitude" or "longitude" or "altitude" or "platform_id"
        || variable.Text("standard_name")?.EndsWith("_flag", StringComparison.Ordinal) == true
        || variable.Text("units") is "degrees_north" or "degrees_east"
        || TimeUnits.HasOrigin(variable.Text("units"))
        || variable.Name is "time_bnds" or "time_bounds";
}
