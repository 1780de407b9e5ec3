using System.Runtime.InteropServices;
using BayesianClosure.Dynamics;

namespace BayesianClosure.Data;

/// <summary>Reads a CSV file as records.</summary>
internal sealed class CsvReader
{
    private readonly ReadOptions options;
    private readonly CsvTable table;
    private readonly CsvColumns columns;
    private readonly CsvNumbers numbers;
    private readonly List<double> values = [];
    private readonly List<(int Line, string Text)> times = [];
    private readonly OrderedDictionary<string, List<int>> rowsBySeries = [];

    private CsvReader(Stream stream, ReadOptions options)
    {
        this.options = options;
        table = new(stream, options);
        columns = CsvColumns.Find(table, options);
        numbers = new(table, columns, options);
    }

    private bool HasTimes => columns.Time.Columns.Length > 0;

    private int Dimension => columns.Variables.Length;

    public static IReadOnlyList<Trajectory> Read(Stream stream, ReadOptions options)
    {
        var reader = new CsvReader(stream, options);
        reader.ReadRows();
        return reader.Assemble();
    }

    private void ReadRows()
    {
        // Cells after the last that is read may be left off, except where only spaces keep the columns apart.
        int needed = table.Separator == CsvText.Spaces
            ? table.Width
            : columns.Variables.Concat(columns.Time.Columns).Concat(columns.Series).Max() + 1;
        var blanks = new List<CsvRow>();
        foreach (CsvRow row in table.Rows())
        {
            if (row.Width == 0 && !(row.HasQuotes && table.Width == 1))
            {
                // Only where no time and no series says otherwise can a blank row be a sample.
                if (!HasTimes && columns.Series.Length == 0 && values.Count > 0 && row.Cells.Length >= needed)
                {
                    blanks.Add(row);
                }

                continue;
            }

            Content.Require(
                blanks.Count == 0 || options.FillGaps,
                $"Line {blanks[0].Line} is empty, and with no times it may or may not be a sample. Delete it, or set "
                + $"{Option.FillGaps} to take it as missing.");
            Content.Require(
                row.Cells.Length >= needed && row.Width <= table.Width,
                $"Line {row.Line} ({Content.Quote(string.Join(table.Separator, row.Cells))}) has {row.Cells.Length} "
                + $"cells, but the table has {table.Width} columns. Correct it, or start it with # if it is a "
                + $"comment.");
            blanks.ForEach(Add);
            blanks.Clear();
            Add(row);
        }
    }

    private void Add(CsvRow row)
    {
        if (HasTimes)
        {
            // A row of dashes where units would stand, or of NA throughout, is no sample.
            if (row.Cells.All(table.Kinds.IsMissing))
            {
                return;
            }

            times.Add((row.Line, columns.Time.TextOf(row)));
        }

        string series = string.Join('\n', columns.Series.Select(column => Label(row, column)));
        if (!rowsBySeries.TryGetValue(series, out List<int>? rows))
        {
            rowsBySeries.Add(series, rows = []);
        }

        rows.Add(values.Count / Dimension);
        Content.RequireSize(1, values.Count / Dimension + 1, Dimension);
        foreach (int column in columns.Variables)
        {
            values.Add(numbers.Read(row, column));
        }
    }

    private string Label(CsvRow row, int column) => row[column].Length > 0
        ? row[column]
        : throw new InvalidDataException($"{table.Describe(row, column)}, but every row must name its series.");

    private List<Trajectory> Assemble()
    {
        Content.RequireSize(rowsBySeries.Count, 1, Dimension);
        if (options.MissingValue is null)
        {
            numbers.RequireNoStrayMarker(CollectionsMarshal.AsSpan(values), columns.Variables);
        }

        CsvTimes? cells = HasTimes
            ? new(times, table.NameOf(columns.Time.Columns[0]), numbers.DecimalMark, options)
            : null;
        IReadOnlyList<string> names = [.. columns.Names];
        var series = new List<Trajectory>();
        double samples = 0;
        foreach (List<int> rows in rowsBySeries.Values)
        {
            Timeline timeline = cells?.Read(rows) ?? Timeline.Untimed(options);
            Content.RequireSize(1, samples += timeline.Span(rows.Count), Dimension);
            double[] own = new double[rows.Count * Dimension];
            for (int index = 0; index < rows.Count; index++)
            {
                values.CopyTo(rows[index] * Dimension, own, index * Dimension, Dimension);
            }

            series.Add(timeline.Arrange(own, names, isNamed: table.Header is not null));
        }

        return series;
    }
}
