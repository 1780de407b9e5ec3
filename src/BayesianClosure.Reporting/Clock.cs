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
        if (scale == TimeScale.Model || Math.Abs(time) > 12.0 * CalendarDate.MaxYear)
        {
            return Invariant($"time {time:G8}");
        }

        if (scale == TimeScale.Months)
        {
            return CalendarDate.FromMonthIndex(Math.Round(time)).MonthText();
        }

        var date = CalendarDate.FromSeconds(60 * Math.Round(time * CalendarDate.SecondsPerDay / 60), scale);
        return date.DayText() + (date.Seconds == 0 ? "" : Invariant($" {TimeSpan.FromSeconds(date.Seconds):hh\\:mm}"));
    }
}
