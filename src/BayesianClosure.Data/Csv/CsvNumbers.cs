namespace BayesianClosure.Data;

/// <summary>Reads a table's cells as numbers, with the decimal mark that the table shows.</summary>
internal sealed class CsvNumbers
{
    /// <summary>
    /// An exponent that changes nothing, by which our writer marks a customary marker as a true value.
    /// </summary>
    public const string TrueValueSuffix = "E0";

    private readonly CsvTable table;
    private readonly double marker;

    public CsvNumbers(CsvTable table, CsvColumns columns, ReadOptions options)
    {
        this.table = table;
        DecimalMark = options.DecimalMark ?? FindMark([.. columns.Variables, .. columns.Time.Columns]);
        string text = options.MissingValue?.Trim() ?? "";
        marker = NumberText.TryParsePlain(text, out double value) || NumberText.TryParse(text, DecimalMark, out value)
            ? value
            : double.NaN;
    }

    public char DecimalMark { get; }

    /// <summary>Whether a number is one that data centres write for a missing value.</summary>
    public static bool IsCustomaryMarker(double value) =>
        value is -99.9 or -99.99 or -999 or -999.9 or -999.99 or -9999 or -9999.9 or -99999 or 1e20 or 9.96921e36;

    public double Read(CsvRow row, int column)
    {
        string cell = row[column];
        if (NumberText.TryParse(cell, DecimalMark, out double value))
        {
            return value == marker ? double.NaN : value;
        }

        if (table.Kinds.IsMissing(cell))
        {
            return double.NaN;
        }

        throw new InvalidDataException(NumberText.IsNumber(cell)
            ? $"{table.Describe(row, column)}, but the decimal mark is '{DecimalMark}'. Use one mark throughout, or "
                + $"set {Option.DecimalMark}."
            : $"{table.Describe(row, column)}, which is not a finite number. Correct it, set "
                + $"{Option.MissingValue} if it marks a missing value, or leave "
                + $"the column out with {Option.Variables}.");
    }

    /// <summary>
    /// Refuses a customary marker that lies far from all else in its column, since it would ruin a fit.
    /// </summary>
    public void RequireNoStrayMarker(ReadOnlySpan<double> values, int[] columns)
    {
        for (int variable = 0; variable < columns.Length; variable++)
        {
            double least = double.PositiveInfinity, most = double.NegativeInfinity, suspect = double.NaN;
            for (int index = variable; index < values.Length; index += columns.Length)
            {
                if (IsCustomaryMarker(values[index]))
                {
                    suspect = values[index];
                }
                else if (!double.IsNaN(values[index]))
                {
                    (least, most) = (Math.Min(least, values[index]), Math.Max(most, values[index]));
                }
            }

            if (Math.Max(least - suspect, suspect - most) > 2 * (most - least))
            {
                int column = columns[variable];
                CsvRow? row = table.Rows().FirstOrDefault(row =>
                    Read(row, column) == suspect && !row[column].EndsWith(TrueValueSuffix, StringComparison.Ordinal));
                Content.Require(
                    row is null,
                    $"{table.Describe(row!, column)}, far from the other values, where it usually marks a missing one. "
                    + $"Set {Option.MissingValue} to {suspect}, or to NA if it is a true value.");
            }
        }
    }

    private char FindMark(int[] columns)
    {
        string? doubt = null;
        foreach (CsvRow row in table.Rows())
        {
            foreach (int column in columns.Where(column => row[column].AsSpan().ContainsAny(".,．，")))
            {
                bool fitsPoint = NumberText.TryParse(row[column], '.', out _);
                if (fitsPoint != NumberText.TryParse(row[column], ',', out _))
                {
                    return fitsPoint ? '.' : ',';
                }

                // Semicolons are the separator of those who write 1.234 for a thousand and more.
                if (fitsPoint && (table.Separator == ';' || row[column].Contains(',')))
                {
                    doubt ??= table.Describe(row, column);
                }
            }
        }

        Content.Require(
            doubt is null,
            $"{doubt}, where the mark may part decimals or thousands, and no other number tells. Set "
            + $"{Option.DecimalMark} to a point or a comma.");
        return '.';
    }
}
