using System.Globalization;

namespace Paper;

/// <summary>The search of Table 1. Each finished point leaves a file with its score, and is never run again.</summary>
internal static class Sweep
{
    private const int Starts = 48;

    /// <summary>The paper's ranges. No delay stands for the instantaneous model.</summary>
    public static Grid Whole { get; } = new(
        [(2, 16), (2, 32), (4, 64), (6, 128), (12, 128), (8, 256), (6, 512)],
        [1e-6, 1e-5, 1e-4, 1e-3],
        [128, 256, 512, 1024, 2048, 4096],
        [2, 3, 4, 5, 6, 7, 8, 9, 10],
        [0, 1, 2, 3, 4, 5, 10]);

    /// <summary>A protocol's own point, and a neighbour in the paper's grid along each of its five axes.</summary>
    public static IEnumerable<Point> Around(Protocol protocol)
    {
        var centre =
            new Point((protocol.Layers, protocol.Units), protocol.Recipe.LearningRate, protocol.Recipe.BatchSize, 5, 2);
        return
        [
            centre,
            centre with { Network = (protocol.Layers, 2 * protocol.Units) },
            centre with { Rate = centre.Rate / 10 },
            centre with { Batch = 2 * centre.Batch },
            centre with { Rollout = 2 },
            centre with { Rollout = 10 },
            centre with { Delays = 1 },
            centre with { Delays = 5 },
        ];
    }

    public static void Run(Output output, Protocol protocol, IEnumerable<Point> points)
    {
        Case[] cases = Experiment.Main.Fresh(Math.Min(Starts, protocol.Starts), Experiment.SweepSeed);
        output.Table(
            $"Table 1: the median RMSE of X over {cases.Length} starts, best first "
            + "(the paper chose 6x128, 0.0001, 512, 5, 2)",
            ["Network", "Rate", "Batch", "n_f", "n_h", "RMSE"],
            points.Select(point => (Point: point, Rmse: Recall(output, protocol, point, cases)))
                .OrderBy(each => each.Rmse)
                .Select(string[] (each) => [.. each.Point.Cells, Score.Text(each.Rmse)]));
    }

    private static double Recall(Output output, Protocol protocol, Point point, Case[] cases)
    {
        PaperRecipe recipe = protocol.Recipe;
        string name = $"{string.Join('_', point.Cells)}_{recipe.OneStepIterations}+{recipe.RolloutIterations}";
        string path = output.PathOf("sweep", name + ".txt");
        if (!File.Exists(path))
        {
            Output.Save(path, $"{Measure(output, point.Apply(protocol).OptionsFor(point.Delays), name, cases):R}\n");
            Directory.Delete(output.PathOf("checkpoints", name), recursive: true);
        }

        return double.TryParse(File.ReadAllText(path), CultureInfo.InvariantCulture, out double rmse)
            ? rmse
            : throw new InvalidDataException($"'{path}' holds no score. Delete it, and its point is run again.");
    }

    private static double Measure(Output output, FitOptions options, string name, Case[] cases)
    {
        try
        {
            ClosureModel model = output.Fit(Experiment.Main, options with { SamplePosterior = false }, name);
            return Score.Median(
                Outcome.Forecasts(model, cases, 1, output.Cancellation).Select(each => each.BestRmse[^1]));
        }
        catch (InvalidOperationException error)
        {
            // Training that blows up is a result of the search, and must not end it.
            output.Say($"{name}: {error.Message}");
            return double.PositiveInfinity;
        }
    }
}

/// <summary>One setting of the five hyperparameters.</summary>
internal sealed record Point((int Layers, int Units) Network, double Rate, int Batch, int Rollout, int Delays)
{
    public string[] Cells => [$"{Network.Layers}x{Network.Units}", $"{Rate:G6}", $"{Batch}", $"{Rollout}", $"{Delays}"];

    public Protocol Apply(Protocol protocol) => protocol with
    {
        Layers = Network.Layers,
        Units = Network.Units,
        Recipe = protocol.Recipe with { LearningRate = Rate, BatchSize = Batch, RolloutSteps = Rollout },
    };
}

/// <summary>Values of each hyperparameter, to be tried in every combination.</summary>
internal sealed record Grid(
    (int Layers, int Units)[] Networks, double[] Rates, int[] Batches, int[] Rollouts, int[] Delays)
{
    public IEnumerable<Point> Points =>
        from network in Networks
        from rate in Rates
        from batch in Batches
        from rollout in Rollouts
        from delays in Delays
        select new Point(network, rate, batch, rollout, delays);
}
