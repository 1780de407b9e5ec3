using System.Globalization;

namespace BayesianClosure.Inference;

/// <summary>Lays a summary out as plain text.</summary>
internal static class SummaryTable
{
    private static readonly (string Heading, string Format, Func<ParameterSummary, double> Value)[] Columns =
    [
        ("mean", "G4", parameter => parameter.Mean),
        ("sd", "G4", parameter => parameter.StandardDeviation),
        ("5%", "G4", parameter => parameter.Quantile5),
        ("50%", "G4", parameter => parameter.Median),
        ("95%", "G4", parameter => parameter.Quantile95),
        ("MCSE", "G2", parameter => parameter.Mcse),
        ("R-hat", "F3", parameter => parameter.RHat),
        ("bulk ESS", "F0", parameter => parameter.BulkEss),
        ("tail ESS", "F0", parameter => parameter.TailEss),
    ];

    public static string Format(PosteriorSummary summary)
    {
        string[][] rows = [["", .. Columns.Select(column => column.Heading)], .. summary.Parameters.Select(Cells)];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        string[] lines =
        [
            .. rows.Select(row => string.Join("  ", row.Select(Pad))),
            "",
            $"Divergences: {summary.Divergences}. Tree-depth hits: {summary.TreeDepthHits}. " +
            $"E-BFMI: {string.Join(", ", summary.EBfmi.Select(value => Number(value, "F2")))}.",
            .. summary.Warnings.Select(warning => $"Warning: {warning}"),
        ];
        return string.Join(Environment.NewLine, lines);

        string Pad(string cell, int column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]);
    }

    private static string[] Cells(ParameterSummary parameter) =>
        [parameter.Name, .. Columns.Select(column => Number(column.Value(parameter), column.Format))];

    private static string Number(double value, string format) =>
        double.IsNaN(value) ? "-" : value.ToString(format, CultureInfo.InvariantCulture);
}
