namespace BayesianClosure.Reporting;

/// <summary>Puts a record's times into words, as dates where it has a calendar.</summary>
internal static class Clock
{
    public static string Unit(TimeAxis time) => time.Scale switch
    {
        TimeScale.Model => "model time",
        TimeScale.Months => "months",
        _ => "days",
    };

    public static double[] Since(Trajectory record, double origin) =>
        [.. Enumerable.Range(0, record.Length).Select(sample => record.Time[sample] - origin)];

    public static string Moment(double time, TimeScale scale)
    {
        if (scale == TimeScale.Model || Math.Abs(time) > 1e9)
        {
            return Invariant($"time {time:G8}");
        }

        if (scale == TimeScale.Months)
        {
            long months = (long)Math.Round(time), years = (long)Math.Floor(months / 12.0);
            return Invariant($"{1970 + years:0000}-{months - 12 * years + 1:00}");
        }

        long minutes = (long)Math.Round(time * 1440), day = (long)Math.Floor(minutes / 1440.0);
        minutes -= 1440 * day;
        return Date(day, scale) + (minutes == 0 ? "" : Invariant($" {minutes / 60:00}:{minutes % 60:00}"));
    }

    private static string Date(long day, TimeScale scale)
    {
        // Every calendar repeats after 400 years.
        int cycle = Enumerable.Range(1970, 400).Sum(each => MonthLengths(each, scale).Sum());
        int cycles = (int)Math.Floor((double)day / cycle), year = 1970, month = 0;
        day -= (long)cycles * cycle;
        while (day >= MonthLengths(year, scale)[month])
        {
            day -= MonthLengths(year, scale)[month];
            (year, month) = month == 11 ? (year + 1, 0) : (year, month + 1);
        }

        return Invariant($"{year + 400 * cycles:0000}-{month + 1:00}-{day + 1:00}");
    }

    private static int[] MonthLengths(int year, TimeScale scale)
    {
        bool isLeap = scale switch
        {
            TimeScale.GregorianDays => DateTime.IsLeapYear(year),
            TimeScale.JulianDays => year % 4 == 0,
            _ => scale == TimeScale.AllLeapDays,
        };
        return scale == TimeScale.ThirtyDayMonthDays
            ? [.. Enumerable.Repeat(30, 12)]
            : [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    }
}
