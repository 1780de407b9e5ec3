namespace BayesianClosure.Data;

/// <summary>What each column of a table is for.</summary>
/// <param name="Time">The columns of the times.</param>
/// <param name="Series">The columns that tell series apart.</param>
/// <param name="Variables">The columns to read as variables, in order.</param>
/// <param name="Names">Those variables' names.</param>
internal sealed record CsvColumns(TimeColumns Time, int[] Series, int[] Variables, string[] Names)
{
    public static CsvColumns Find(CsvTable table, ReadOptions options)
    {
        int[] all = [.. Enumerable.Range(0, table.Width)];
        string[] keys = [.. all.Select(column => ColumnName.KeyOf(table.NameOf(column)))];
        TimeColumns time = TimeColumns.Find(table, keys, options);
        int[] series = [.. all.Where(column => TimeNames.IsSeries(keys[column])).Except(time.Columns)];

        // Unnamed times are only a guess, which the caller can overrule to get the column back.
        bool keepsTimes = options.IgnoresTimes && table.Header is null
            && time.Columns.All(column => !CellKinds.IsDate(table.Sample[0][column]));
        int[] others = [.. all.Except(keepsTimes ? [] : time.Columns).Except(series)];
        int[] columns = table.Header is null || options.Variables is null
            ? [.. others.Except(Labels(table, others)).Where(IsVariable)]
            : [.. others.Where(column => table.NameOf(column).Length > 0)];
        Content.Require(
            columns.Length > 0,
            $"It has no column of numbers besides its times. Add one, or set {Option.TimeColumn} if the wrong column "
            + $"was taken for the time.");

        string[] names = table.Header is null
            ? VariableChoice.DefaultNames(columns.Length)
            : [.. columns.Select(column => ColumnName.Unescape(table.NameOf(column)))];
        int[] chosen = options.Variables is null
            ? [.. Enumerable.Range(0, columns.Length)]
            : VariableChoice.Find(names, options.Variables);
        var found = new CsvColumns(
            options.IgnoresTimes ? new([]) : time,
            series,
            [.. chosen.Select(index => columns[index])],
            [.. chosen.Select(index => names[index])]);
        found.RequireGoodNames(table);
        return found;

        bool IsVariable(int column) =>
            !(time.Columns.Length > 0 && TimeColumns.RestatesTime(table, keys[column], column))
            && !TimeColumns.IsRowCount(table, keys[column], column);
    }

    /// <summary>The columns that hold no number in any row, but words, or nothing under no name.</summary>
    private static IEnumerable<int> Labels(CsvTable table, int[] columns)
    {
        HashSet<int> suspects =
            [.. columns.Where(column => !table.Sample.Any(row => NumberText.IsNumber(row[column])))];
        int[] words = new int[table.Width], quantities = new int[table.Width];
        bool[] isFilled = new bool[table.Width];
        foreach (CsvRow row in table.Rows().TakeWhile(_ => suspects.Count > 0))
        {
            suspects.RemoveWhere(column => NumberText.IsNumber(row[column]));
            foreach (int column in suspects)
            {
                isFilled[column] |= row[column].Length > 0;
                if (!table.Kinds.IsMissing(row[column]))
                {
                    (CellKinds.IsQuantity(row[column]) ? quantities : words)[column]++;
                }
            }
        }

        return suspects.Where(column => words[column] > quantities[column]
            || (!isFilled[column] && IsSurplus(column)));

        // With no header an empty column still holds a variable's place, unless it is the last.
        bool IsSurplus(int column) =>
            table.Header is null ? column == table.Width - 1 : table.NameOf(column).Length == 0;
    }

    private void RequireGoodNames(CsvTable table)
    {
        var seen = new HashSet<string>();
        foreach ((int column, string name) in Variables.Zip(Names))
        {
            Content.Require(
                !string.IsNullOrWhiteSpace(name),
                $"Line {table.Header?.Line} gives column {column + 1} no name. Name it, or leave it out with "
                + $"{Option.Variables}.");
            Content.Require(
                seen.Add(name),
                $"Line {table.Header?.Line} has the name {Content.Quote(name)} twice. Give each column its own name.");
            Content.Require(
                !name.Contains('\uFFFD') && (!table.IsEncodingGuessed || TextDecoder.IsPlausible(name)),
                $"The name in line {table.Header?.Line}, column {column + 1}, is in an unknown encoding. Save the file "
                + $"as UTF-8, or set {Option.Encoding} to its code page, such as windows-1251 or shift_jis.");
        }
    }
}
