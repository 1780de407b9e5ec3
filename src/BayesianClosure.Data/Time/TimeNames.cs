namespace BayesianClosure.Data;

/// <summary>
/// The names that people give to times, and to what tells series apart. All take a <see cref="Key"/>.
/// </summary>
internal static class TimeNames
{
    private static readonly char[] Brackets = ['(', '[', '（'];

    /// <summary>A name in lower case, with no punctuation and no units in brackets.</summary>
    public static string Key(string name) =>
        string.Concat(name.Split(Brackets)[0].Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>What stands in brackets after a name, or null.</summary>
    public static string? Units(string name) =>
        name.IndexOfAny(Brackets) is >= 0 and int start ? name[(start + 1)..].TrimEnd(')', ']', '）').Trim() : null;

    public static bool IsDate(string key) => key is "date" or "dates" or "datetime" or "datum" or "fecha";

    public static bool IsTime(string key) =>
        IsDate(key) || key is "time" or "times" or "timestamp" or "validtime" or "zeit" or "tiempo" or "tijd";

    public static bool IsYear(string key) => PartOf(key) == 0 || key is "years" or "decimalyear" or "decimaldate";

    /// <summary>The place of a part of a date, from 0 for the year to 5 for the second, or else -1.</summary>
    public static int PartOf(string key) => key switch
    {
        "year" or "yr" or "yyyy" or "jahr" or "année" or "año" => 0,
        "month" or "mon" or "mo" or "monat" or "mois" or "mes" => 1,
        "day" or "tag" or "jour" or "día" => 2,
        "hour" or "hr" or "stunde" => 3,
        "minute" => 4,
        "second" => 5,
        _ => -1,
    };

    /// <summary>Whether a name may be that of time, but may as well be that of a variable.</summary>
    public static bool MayBeTime(string key) => PartOf(key) > 0 || key.StartsWith("time", StringComparison.Ordinal)
        || key is "t" or "mtu" or "step" or "days" or "hours" or "months" or "seconds" or "week"
            or "yearmonth" or "yyyymm"
            or "yyyymmdd";

    /// <summary>Whether a name is that of a count of rows.</summary>
    public static bool IsIndex(string key) => key is "index" or "sample" or "row" or "unnamed0";

    public static bool IsSeries(string key) => key is "series" or "member" or "realization";

    /// <summary>Whether a column of this name is, by default, no variable.</summary>
    public static bool IsReserved(string key) => IsTime(key) || IsYear(key) || PartOf(key) >= 0 || IsSeries(key);
}
