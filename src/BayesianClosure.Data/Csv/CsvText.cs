using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace BayesianClosure.Data;

/// <summary>A file's text, which can be split into rows at any separator.</summary>
internal sealed partial class CsvText
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    // Not #N/A, #DIV/0! and their like, which are cells. A code fence and Excel's sep= line say nothing either.
    private const string CommentSign = """^[ \t]*(?:\#(?![A-Z/0]+[!?]|N/?[AVD]\b)|%(?=[ %]|$)|```|"?sep=)""";

    private const int HeadRows = 400;
    private const int HeadCells = 100_000;

    private readonly string text;

    public CsvText(string text)
    {
        // A quotation mark in a comment must not open a cell.
        string lines = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        this.text = CommentOrQuotedCell().Replace(
            lines, match => match.Groups["comment"].Success ? match.Value.Replace('"', ' ') : match.Value);
    }

    public IEnumerable<CsvRow> Rows(char separator) => separator == Spaces ? SpacedRows() : SeparatedRows(separator);

    /// <summary>The first rows that hold something, which are enough to tell the file's layout.</summary>
    public List<CsvRow> Head(char separator)
    {
        var head = new List<CsvRow>();
        int rows = 0, cells = 0;
        foreach (CsvRow row in Rows(separator).Where(row => row.Width > 0))
        {
            head.Add(row);
            (rows, cells) = row.IsComment ? (rows, cells) : (rows + 1, cells + row.Cells.Length);
            if (rows >= HeadRows || (rows >= 10 && cells >= HeadCells))
            {
                break;
            }
        }

        return head;
    }

    private static CsvRow Row(int line, string raw, string[] cells)
    {
        for (int index = 0; index < cells.Length; index++)
        {
            cells[index] = cells[index].Trim().Trim('\uFEFF');
        }

        bool isComment = Comment().IsMatch(raw);
        if (isComment && cells.Length > 0)
        {
            cells[0] = cells[0].TrimStart('#', '%', ' ');
        }

        int quotes = raw.AsSpan().Count('"');
        return new(line, cells, isComment, quotes > 0, quotes % 2 == 1 && raw.AsSpan().TrimEnd('\n').Contains('\n'));
    }

    private IEnumerable<CsvRow> SeparatedRows(char separator)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = null,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        for (int line = 1; parser.Read();)
        {
            string raw = parser.RawRecord;
            yield return Row(line, raw, parser.Record ?? []);
            line += raw.AsSpan().Count('\n');
        }
    }

    private IEnumerable<CsvRow> SpacedRows()
    {
        using var reader = new StringReader(text);
        for (int line = 1; reader.ReadLine() is string raw; line++)
        {
            string content = Comment().IsMatch(raw) ? raw.TrimStart('#', '%', ' ', '\t') : raw;
            yield return Row(line, raw, content.Contains('"')
                ? [.. SpacedCell().Matches(content).Select(match => match.Groups["cell"].Value)]
                : content.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        }
    }

    [GeneratedRegex(CommentSign)]
    private static partial Regex Comment();

    // A line that starts within a quoted cell is no comment.
    [GeneratedRegex($"""(?<comment>{CommentSign}.*)|(?<=^|[,;|\t])(?>"[^"]*")+(?=$|[,;|\t])""", RegexOptions.Multiline)]
    private static partial Regex CommentOrQuotedCell();

    [GeneratedRegex("""
        "(?<cell>[^"]*)"(?![^ \t])|(?<cell>[^ \t]+)
        """)]
    private static partial Regex SpacedCell();
}
