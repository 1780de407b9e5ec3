using BayesianClosure.Dynamics;

namespace BayesianClosure.Data;

/// <summary>The calendars by their names in the CF conventions.</summary>
internal static class Calendars
{
    private static readonly (string Name, TimeScale Scale)[] Known =
    [
        ("proleptic_gregorian", TimeScale.GregorianDays),
        ("standard", TimeScale.GregorianDays),
        ("gregorian", TimeScale.GregorianDays),
        ("julian", TimeScale.JulianDays),
        ("noleap", TimeScale.NoLeapDays),
        ("365_day", TimeScale.NoLeapDays),
        ("365", TimeScale.NoLeapDays),
        ("no_leap", TimeScale.NoLeapDays),
        ("all_leap", TimeScale.AllLeapDays),
        ("366_day", TimeScale.AllLeapDays),
        ("360_day", TimeScale.ThirtyDayMonthDays),
        ("360", TimeScale.ThirtyDayMonthDays),
    ];

    public static bool IsKnown(string? name) => Known.Any(known => Matches(name, known.Name));

    /// <summary>
    /// Whether the calendar is Julian until October 1582 and Gregorian from then on, as is CF's default.
    /// </summary>
    public static bool IsMixed(string? name) => name is null || Matches(name, "standard") || Matches(name, "gregorian");

    public static TimeScale Parse(string? name)
    {
        Content.Require(
            name is null || IsKnown(name),
            $"The calendar {Content.Quote(name ?? "")} is unknown. Set {Option.Calendar} to standard, "
            + $"proleptic_gregorian, julian, noleap, all_leap or 360_day.");
        return name is null ? TimeScale.GregorianDays : Known.First(known => Matches(name, known.Name)).Scale;
    }

    /// <summary>The calendar in which an axis's dates are written.</summary>
    public static TimeScale Of(TimeAxis axis) => axis.Scale == TimeScale.Months ? TimeScale.GregorianDays : axis.Scale;

    public static string NameOf(TimeScale calendar) => Known.First(known => known.Scale == calendar).Name;

    private static bool Matches(string? name, string known) =>
        known.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase);
}
