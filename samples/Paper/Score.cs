namespace Paper;

/// <summary>One score of a forecast, and where the paper prints it.</summary>
/// <param name="Name">What it is.</param>
/// <param name="Table">The number of the paper's table, or null if the paper lacks it.</param>
/// <param name="IsOfClosure">Whether it scores the closure rather than X.</param>
/// <param name="Of">Computes it.</param>
internal sealed record Score(string Name, int? Table, bool IsOfClosure, Func<Outcome, double> Of)
{
    private static double Forcing => Experiment.Main.System.Forcing;

    /// <summary>The scores of Adam's weights.</summary>
    public static Score[] Deterministic { get; } =
    [
        new("RMSE of X", 2, false, outcome => outcome.State.BestRmse[^1]),
        new("RMSE of X up to 1 MTU", null, false, outcome => outcome.State.BestRmse[100]),
        new("RMSE of F + closure", 2, true, outcome => outcome.Closure.Plus(Forcing).BestRmse[^1]),
        new("RMSE of the closure alone", null, true, outcome => outcome.Closure.BestRmse[^1]),
    ];

    /// <summary>The scores of the posterior.</summary>
    public static Score[] Bayesian { get; } =
    [
        new("RMSE of X, mean", 3, false, outcome => outcome.State.MeanRmse[^1]),
        new("RMSE of F + closure, mean", 3, true, outcome => outcome.Closure.Plus(Forcing).MeanRmse[^1]),
        new("RMSE of X, MAP", 4, false, outcome => outcome.State.BestRmse[^1]),
        new("RMSE of F + closure, MAP", 4, true, outcome => outcome.Closure.Plus(Forcing).BestRmse[^1]),
        new("X outside ±2σ", 5, false, outcome => outcome.State.Outside),
        new("Closure outside ±2σ", 5, true, outcome => outcome.Closure.Outside),
    ];

    /// <summary>The median, where a run that blew up counts as worse than any other.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Select(WorstIfFailed).Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    public static double WorstIfFailed(double value) => double.IsNaN(value) ? double.PositiveInfinity : value;

    public static string Text(double value) => double.IsFinite(value) ? $"{value:F3}" : "blew up";

    /// <summary>The paper's value from the first (0) or the last (1) training point.</summary>
    public double? Printed(Variant variant, int end) =>
        Table is int table ? variant.Tables[table - 2][(IsOfClosure ? 2 : 0) + end] : null;
}
