using BayesianClosure.Reporting;

namespace Paper;

/// <summary>The paper's figures, in files that carry its numbers. Figure 9 is a diagram, and has no data.</summary>
internal static class Figures
{
    private const int Sites = 8;

    public static void Deterministic(Output output, Entry[] entries)
    {
        Errors(output, 1, "Relative RMSE of X with Adam's weights", entries, state => state.BestRmse);
        foreach ((Variant variant, _, Outcome[] ends) in entries)
        {
            void Draw(int number, string what, Comparison shown) => Plots.Lines(
                PathOf(output, number),
                new OrderedDictionary<string, Trajectory>
                {
                    ["Model"] = shown.Ensemble.MostProbable!,
                    ["Truth"] = shown.Truth,
                },
                Title(what, variant),
                Sites);
            Draw(variant == Variant.History ? 2 : 12, "X", ends[1].State);
            if (variant == Variant.History)
            {
                Draw(3, "The closure on true states", ends[1].Closure);
            }
        }
    }

    public static void Bayesian(Output output, Entry[] entries)
    {
        Errors(output, 4, "Relative RMSE of X for the posterior mean", entries, state => state.MeanRmse);
        Errors(output, 5, "Relative RMSE of X for the most probable draw", entries, state => state.BestRmse);
        foreach ((Variant variant, _, Outcome[] ends) in entries)
        {
            void Draw(int band, int samples, string what, Comparison shown)
            {
                Plots.Forecast(PathOf(output, band), shown.Truth, shown.Ensemble, Title(what, variant), Sites);
                Plots.Members(PathOf(output, samples), shown.Truth, shown.Ensemble, Title(what, variant), Sites);
            }

            if (variant == Variant.History)
            {
                Draw(6, 10, "X", ends[1].State);
                Draw(7, 11, "The closure on true states", ends[1].Closure);
            }
            else
            {
                Draw(13, 14, "X", ends[1].State);
            }
        }
    }

    /// <summary>
    /// Figure 8: the two-scale model and the closed model, both with a step of 0.02 from the same state.
    /// </summary>
    public static void LongStep(Output output, ClosureModel history)
    {
        const string Name = "Relative RMSE of X";
        Case first = Experiment.Main.Ends[0];
        Trajectory coarse = Experiment.Main.System.SimulateWithStep(duration: 10, Experiment.TrainingSeed, step: 0.02);
        double[] full = PaperScores.RelativeRmse(Outcome.EverySecond(first.Truth), coarse);
        double[] closed = Outcome.Forecasts(history, [first], members: 1, output.Cancellation).Single().BestRmse;

        // Past an error of 1 the full model's curve would flatten the other.
        double[] shown = [.. full.Select(error => error > 1 ? 1 : error).Take(Lasting(full) + 1)];
        Plots.Lines(
            PathOf(output, 8),
            new OrderedDictionary<string, Trajectory>
            {
                ["Closed model with history"] = new(closed, 1, first.Truth.Time, [Name]),
                ["Two-scale model, cut off at 1"] = new(shown, 1, coarse.Time, [Name]),
            },
            "Both models with a step of 0.02, from the same state");
        string Fate(double[] errors, double step) =>
            Lasting(errors) < errors.Length ? $"at {Lasting(errors) * step:F2} MTU" : "not within 10 MTU";
        output.Table(
            "Figure 8: with a step of 0.02",
            ["Model", "The RMSE passes 1", "Paper"],
            [["two-scale", Fate(full, 0.02), "diverges at 0.22 MTU"], ["history", Fate(closed, 0.01), "stays stable"]]);
    }

    private static int Lasting(double[] errors) => errors.TakeWhile(error => error <= 1).Count();

    private static void Errors(
        Output output, int number, string title, Entry[] entries, Func<Comparison, double[]> rmse) =>
        Plots.Lines(
            PathOf(output, number),
            entries.ToDictionary(entry => entry.Variant.Name, entry => new Trajectory(
                [.. rmse(entry.Ends[0].State).Zip(rmse(entry.Ends[1].State))
                    .SelectMany(pair => new[] { pair.First, pair.Second })],
                dimension: 2,
                new TimeAxis(0, 0.01),
                ["From the first training point", "From the last training point"])),
            title);

    private static string Title(string what, Variant variant) =>
        $"{what} from the last training point: {variant.Name} model";

    private static string PathOf(Output output, int number) => output.PathOf($"figure-{number:00}.svg");
}
