namespace BayesianClosure.Data;

/// <summary>One record of a CSV file.</summary>
/// <param name="Line">The line on which it starts, from 1.</param>
/// <param name="Cells">Its cells, trimmed and unquoted.</param>
/// <param name="IsComment">Whether it is a comment, whose first cell then lacks the comment's sign.</param>
/// <param name="HasQuotes">Whether it holds a quotation mark.</param>
/// <param name="HasOpenQuote">Whether a quotation that is never closed ran on over later lines.</param>
internal sealed record CsvRow(int Line, string[] Cells, bool IsComment, bool HasQuotes, bool HasOpenQuote)
{
    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
