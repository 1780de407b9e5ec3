using System.Globalization;
using BayesianClosure.Dynamics;

namespace BayesianClosure.Data;

/// <summary>Works out what a file's numeric times count, from their label and their values.</summary>
/// <param name="Name">The name of the column or variable.</param>
/// <param name="Units">Its units, if any.</param>
/// <param name="Calendar">Its calendar, if any.</param>
internal sealed record NumericTimes(string Name, string? Units, string? Calendar)
{
    /// <summary>The units that mark model time, whatever the numbers look like.</summary>
    public const string ModelUnits = "model";

    /// <summary>Whether times with no units would be taken for dates.</summary>
    public static bool LookLikeDates(double[] times) =>
        CompactDates(times, TimeScale.GregorianDays) is not null || (AreRecentYears(times) && MonthsInStep(times) == 1);

    public Timeline Read(double[] times, TimeReader reader)
    {
        if (TimeUnits.HasOrigin(Units))
        {
            return TimeUnits.Parse(Units!).Read(times, Calendar, reader);
        }

        string name = TimeNames.Key(Name), units = TimeNames.Key(Units ?? "");
        if (TimeNames.IsYear(name) || (AreRecentYears(times) && (TimeNames.IsYear(units) || TimeNames.IsDate(name))))
        {
            return ReadYears(times, reader);
        }

        bool mayBeDates = units.Length == 0 || units.Contains("ymd", StringComparison.Ordinal)
            || units.StartsWith("yyyy", StringComparison.Ordinal);
        TimeScale calendar = mayBeDates ? Calendars.Parse(Calendar) : TimeScale.GregorianDays;
        if (mayBeDates && CompactDates(times, calendar) is WrittenDate[] dates)
        {
            return reader.FromDates(dates, calendar);
        }

        Content.Require(
            !TimeNames.IsDate(name),
            $"{Content.Quote(Name)} holds numbers that are no dates, as at {reader.Describe(0)}. Set "
            + $"{Option.TimeUnits} to what they count: 'days since 1899-12-30' for a spreadsheet's serial numbers, "
            + $"or 'seconds since 1970-01-01' for Unix time.");
        return mayBeDates && LookLikeDates(times) ? ReadYears(times, reader) : reader.FromModelTimes(times);
    }

    private static bool AreRecentYears(double[] times) => times.All(IsRecent);

    private static bool IsRecent(double year) => year is >= 1500 and < 2500;

    private static double UsualStep(double[] times) =>
        times.Length < 2 ? 1 : TimeGrid.Median([.. TimeGrid.Intervals(times).Select(Math.Abs)]);

    /// <summary>The months between decimal years, or 0 if that is no whole number.</summary>
    private static double MonthsInStep(double[] years)
    {
        double months = 12 * UsualStep(years);
        bool isTwoDecimalStep = years.Length > 3 && Math.Abs(years[3] - years[0]) is > 0.2399 and < 0.2401;
        return Math.Abs(months - Math.Round(months)) < 0.05 && !isTwoDecimalStep ? Math.Round(months) : 0;
    }

    /// <summary>Dates written as 201101, 20110130 or 2011013006, or null.</summary>
    private static WrittenDate[]? CompactDates(double[] times, TimeScale calendar)
    {
        var dates = new List<WrittenDate>();
        foreach (double time in times)
        {
            if (time < 100_000 || time != Math.Floor(time)
                || !WrittenDate.TryParse(time.ToString("F0", CultureInfo.InvariantCulture), out WrittenDate date)
                || !IsRecent(date.Date.Year) || !date.Date.ExistsIn(calendar))
            {
                return null;
            }

            dates.Add(date);
        }

        return [.. dates];
    }

    private Timeline ReadYears(double[] years, TimeReader reader)
    {
        if (years.Any(year => Math.Abs(year) >= CalendarDate.MaxYear))
        {
            return reader.FromModelTimes(years);
        }

        if (MonthsInStep(years) > 0 || UsualStep(years) == 0)
        {
            return reader.FromMonths([.. years.Select(year => TimeReader.WholeMonths(12 * (year - 1970)))]);
        }

        TimeScale calendar = Calendars.Parse(Calendar);
        double days = UsualStep(years) * CalendarDate.YearLength(calendar);
        return AreRecentYears(years) && (Math.Abs(days - 1) < 0.1 || Math.Abs(days - 7) < 0.1)
            ? reader.FromCounts([.. years.Select(DayOf)], CalendarDate.SecondsPerDay, 0, calendar)
            : reader.FromModelTimes(years);

        double DayOf(double year)
        {
            int whole = (int)year;
            double start = new CalendarDate(whole, 1).ToSeconds(calendar);
            double end = new CalendarDate(whole + 1, 1).ToSeconds(calendar);
            return Math.Floor(double.Lerp(start, end, year - whole) / CalendarDate.SecondsPerDay + 0.25);
        }
    }
}
