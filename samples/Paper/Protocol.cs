using BayesianClosure.Inference.Hmc;

namespace Paper;

/// <summary>How large a run is: its networks, its training, its chain and its ensembles.</summary>
internal sealed record Protocol(
    int Layers, int Units, PaperRecipe Recipe, int Warmup, int Draws, int Members, int Starts)
{
    /// <summary>The paper's L.</summary>
    public const int LeapfrogSteps = 10;

    /// <summary>The paper's ε, for a chain with no warm-up to adapt it.</summary>
    public const double StepSize = 1e-4;

    /// <summary>The paper's settings. Its step size is fixed, so there is no warm-up.</summary>
    public static Protocol Full { get; } = new(6, 128, new(), Warmup: 0, Draws: 4000, Members: 48, Starts: 200);

    /// <summary>
    /// The smallest network and batch of the paper's grid at its highest rate, and a very short chain.
    /// </summary>
    public static Protocol Quick { get; } = new(
        2,
        16,
        new() { OneStepIterations = 1000, RolloutIterations = 2000, BatchSize = 128, LearningRate = 1e-3 },
        Warmup: 20,
        Draws: 40,
        Members: 16,
        Starts: 200);

    /// <summary>Just enough to pass through all the code. Its results mean nothing.</summary>
    public static Protocol Tiny { get; } = new(
        1,
        4,
        new() { OneStepIterations = 200, RolloutIterations = 10, BatchSize = 32, LearningRate = 3e-2 },
        Warmup: 0,
        Draws: 8,
        Members: 2,
        Starts: 3)
    {
        DefaultFit = new()
        {
            Lags = [0, 8],
            Recipe = new FilterRecipe { Iterations = 20, Shrinkage = 1, SpreadFactor = 1 },
            SamplePosterior = false,
        },
    };

    /// <summary>The fit that stands beside the paper's.</summary>
    public FitOptions DefaultFit { get; init; } = new();

    public MlpClosure Network =>
        (MlpClosure)FitOptions.Paper.Closure! with { Hidden = [.. Enumerable.Repeat(Units, Layers)] };

    public FitOptions OptionsFor(int delays) => new()
    {
        Recipe = Recipe,
        Closure = Network,
        Lags = Variant.LagsFor(delays),
        Sampler = new HmcSampler
        {
            LeapfrogSteps = LeapfrogSteps,
            StepSize = Warmup > 0 ? null : StepSize,
            Metric = Metric.Unit,
        },
        Warmup = Warmup,
        Draws = Draws > 0 ? Draws : null,
        Seed = Experiment.TrainingSeed,
    };
}
