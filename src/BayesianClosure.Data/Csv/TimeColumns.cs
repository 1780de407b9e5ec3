using System.Globalization;

namespace BayesianClosure.Data;

/// <summary>The columns of a table that together give its times.</summary>
/// <param name="Columns">None; one; a date and a time of day; or the parts of a date, from the year on.</param>
/// <param name="AreParts">Whether they are the parts of a date.</param>
internal sealed record TimeColumns(int[] Columns, bool AreParts = false)
{
    /// <summary>Finds the times by the caller's choice, by their look, or by their name, in that order.</summary>
    public static TimeColumns Find(CsvTable table, string[] keys, ReadOptions options)
    {
        int[] all = [.. Enumerable.Range(0, table.Width)];
        int[] named = [.. all.Where(column => TimeNames.IsTime(keys[column]))];
        int[] dates = [.. named.Union(all).Where(column => Mostly(table, column, CellKinds.IsDate))];
        if (options.TimeColumn is string choice && !options.IgnoresTimes)
        {
            return WithClock(table, keys, Chosen(table, choice));
        }

        if (dates.Length > 0)
        {
            return WithClock(table, keys, dates[0]);
        }

        int[] parts = table.Header is null ? UnnamedParts(table) : [.. Enumerable.Range(0, 6)
            .Select(part => Array.FindIndex(keys, key => TimeNames.PartOf(key) == part))
            .TakeWhile(column => column >= 0)];
        if (parts.Length > 1)
        {
            return new(parts, AreParts: true);
        }

        int time = named.Concat(all.Where(column => TimeNames.IsYear(keys[column])))
            .Concat(all.Where(column => IsLikelyTime(table, keys[column], column)))
            .FirstOrDefault(-1);
        return time < 0 ? new([]) : WithClock(table, keys, time);
    }

    /// <summary>Whether a column only counts the rows, as pandas and R write one.</summary>
    public static bool IsRowCount(CsvTable table, string key, int column) =>
        column == 0 && table.Header is not null && (table.NameOf(0).Length == 0 || TimeNames.IsIndex(key))
        && Intervals(table, column)?.All(interval => interval > 0 && double.IsInteger(interval)) == true
        && table.Sample[0][0].All(char.IsAsciiDigit);

    /// <summary>Whether a column has the name of a time, or the name and the values of a part of a date.</summary>
    public static bool RestatesTime(CsvTable table, string key, int column) =>
        TimeNames.IsTime(key) || TimeNames.IsYear(key) || TimeNames.PartOf(key) switch
        {
            < 0 => false,
            1 => IsWhole(table, column, 1, 12),
            2 => IsWhole(table, column, 1, 366),
            3 => IsWhole(table, column, 0, 24),
            _ => IsWhole(table, column, 0, 60),
        };

    /// <summary>A row's time as one text.</summary>
    public string TextOf(CsvRow row)
    {
        if (!AreParts)
        {
            return Columns.Length == 1 ? row[Columns[0]] : $"{row[Columns[0]]} {row[Columns[1]]}".Trim();
        }

        // A spreadsheet may have made 1979.0 of 1979.
        string[] parts = [.. Columns.Select(column => row[column] is [.., '.', '0'] ? row[column][..^2] : row[column])];
        parts[0] = parts[0].Length > 0 ? parts[0].PadLeft(4, '0') : "";
        parts[1] = MonthNames.Find(parts[1]) is > 0 and int month ? $"{month}" : parts[1];
        return parts.All(part => part.Length == 0)
            ? ""
            : $"{string.Join('-', parts.Take(3))} {string.Join(':', parts.Skip(3))}".Trim();
    }

    private static int Chosen(CsvTable table, string choice)
    {
        string[] names = [.. Enumerable.Range(0, table.Width).Select(table.NameOf)];
        int column = Array.IndexOf(names, choice) is >= 0 and int exact ? exact
            : Array.FindIndex(names, IsChoiceInAnyCase) is >= 0 and int near ? near
            : int.TryParse(choice, CultureInfo.InvariantCulture, out int number) ? number - 1
            : -1;
        Content.Require(
            column >= 0 && column < table.Width,
            $"It has no column {Content.Quote(choice)}. Set {Option.TimeColumn} to a number from 1 to {table.Width}"
            + $"{(table.Header is null ? "" : $", or to one of {Content.List(names)}")}.");
        return column;

        bool IsChoiceInAnyCase(string name) => name.Equals(choice, StringComparison.OrdinalIgnoreCase);
    }

    private static TimeColumns WithClock(CsvTable table, string[] keys, int date)
    {
        bool lacksClock = WrittenDate.TryParse(table.Sample[^1][date], out WrittenDate last)
            && last is { HasClock: false, Months: 0 };
        int clock = Enumerable.Range(0, lacksClock ? table.Width : 0).FirstOrDefault(
            column => TimeNames.PartOf(keys[column]) == 3
                || ((column == date + 1 || TimeNames.IsTime(keys[column])) && Mostly(table, column, CellKinds.IsClock)),
            -1);
        return new(clock < 0 ? [date] : [date, clock]);
    }

    private static bool Mostly(CsvTable table, int column, Func<string, bool> test) =>
        2 * table.Sample.Count(row => test(row[column]))
        > table.Sample.Count(row => !table.Kinds.IsMissing(row[column]));

    /// <summary>
    /// A year and a month, and a day where months repeat, before the variables of a table with no header.
    /// </summary>
    private static int[] UnnamedParts(CsvTable table)
    {
        bool repeats = table.Sample.CountBy(row => (row[0], row[1])).Count() <= table.Sample.Count * 2 / 3;
        return table.Width < 3 || !IsWhole(table, 0, 1500, 2499) || !IsWhole(table, 1, 1, 12) ? []
            : repeats && table.Width > 3 && IsWhole(table, 2, 1, 31) ? [0, 1, 2]
            : [0, 1];
    }

    private static bool IsWhole(CsvTable table, int column, int least, int most) => table.Sample.All(row =>
        NumberText.TryParsePlain(row[column], out double value) && double.IsInteger(value)
        && value >= least && value <= most);

    private static bool IsLikelyTime(CsvTable table, string key, int column)
    {
        // T is as often a temperature, so like a column with no name it must also rise evenly.
        bool isDoubtful = (column == 0 && table.NameOf(0).Length == 0) || table.NameOf(column) == "T";
        if (table.Width < 2 || !(isDoubtful || TimeNames.MayBeTime(key))
            || Intervals(table, column) is not double[] intervals)
        {
            return false;
        }

        if (!isDoubtful)
        {
            return 3 * intervals.Count(interval => interval > 0) >= 2 * intervals.Length;
        }

        // A count of rows says nothing of the step, but one with rows left out shows where they were.
        bool isPlainCount = IsRowCount(table, key, column) && intervals.All(interval => interval == 1)
            && table.Sample[0][0] is "0" or "1";
        double usual = intervals.Length < 2 ? 0 : TimeGrid.Median(intervals);
        return !isPlainCount && usual > 0
            && (intervals.Count(interval => Math.Abs(interval - usual) <= 1e-3 * usual) > 0.6 * intervals.Length
                || IsRoundedRamp(intervals));
    }

    private static bool IsRoundedRamp(double[] intervals) =>
        intervals.Length >= 6 && intervals.Max() <= 1.15 * intervals.Min()
        && intervals.Select(interval => NumberText.Round(interval, 6)).Distinct().Count() == 2;

    private static double[]? Intervals(CsvTable table, int column)
    {
        double[] values = [.. table.Sample.Select(row =>
            NumberText.TryParse(row[column], '.', out double value) || NumberText.TryParse(row[column], ',', out value)
                ? value
                : double.NaN).Where(double.IsFinite)];
        return 2 * values.Length > table.Sample.Count ? TimeGrid.Intervals(values) : null;
    }
}
