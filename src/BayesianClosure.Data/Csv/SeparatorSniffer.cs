namespace BayesianClosure.Data;

/// <summary>Finds the separator under which a file's rows fall apart into values.</summary>
internal static class SeparatorSniffer
{
    public static char Find(CsvText text, CellKinds kinds, char? decimalMark)
    {
        // Where the comma is the decimal mark, it can only separate cells that are quoted.
        (double Rows, double Cells) comma = decimalMark == ',' && !text.Head(',').Any(HasQuotedValues)
            ? default
            : Score(',');
        if (comma.Cells == 1 && comma.Rows > 0.5)
        {
            return ',';
        }

        // These seldom stand in a text by chance, whereas a comma may be a decimal mark. Tabs may mix with spaces.
        (double Rows, double Cells) spaces = Score(CsvText.Spaces);
        foreach (char separator in "\t;|")
        {
            (double rows, double cells) = Score(separator);
            if (rows >= 0.5 && (cells == 1 || spaces.Cells < 1))
            {
                return separator;
            }
        }

        return spaces.Rows >= 0.5 && (spaces.Cells == 1 || comma.Rows < 0.5) ? CsvText.Spaces
            : comma.Rows > 0 || decimalMark != ',' ? ','
            : ';';

        // The share of late rows that split and hold a value, and the share of their cells that are no text.
        (double Rows, double Cells) Score(char separator)
        {
            CsvRow[] rows = [.. text.Head(separator).Where(row => !row.IsComment && row.Cells.Any(HasDigit))];
            CsvRow[] late = rows[(rows.Length / 2)..];
            CsvRow[] split = [.. late.Where(row => row.Cells.Length > 1 && HasValue(row))];
            return split.Length == 0
                ? default
                : ((double)split.Length / late.Length,
                    split.SelectMany(row => row.Cells).Average(cell => kinds.IsText(cell) ? 0 : 1));
        }
    }

    private static bool HasDigit(string cell) => cell.Any(char.IsDigit);

    private static bool HasQuotedValues(CsvRow row) => row.HasQuotes && HasValue(row);

    private static bool HasValue(CsvRow row) => row.Cells.Any(CellKinds.IsValue);
}
