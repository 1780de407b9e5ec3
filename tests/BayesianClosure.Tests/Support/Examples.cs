namespace BayesianClosure.Tests;

/// <summary>Small records, models and fits that several tests share.</summary>
internal static class Examples
{
    public static TwoScaleLorenz96 Truth { get; } = new() { SpinUp = 10 };

    public static Trajectory Clean { get; } = Truth.Simulate(duration: 30, seed: 1).Slow;

    public static Trajectory Noisy { get; } = Clean.Observe(noise: 0.03, seed: 2);

    /// <summary>A fit of a few seconds' worth of work at most, with every stage but the search.</summary>
    public static FitOptions Quick { get; } = new()
    {
        Lags = [0, 4, 12],
        Recipe = new FilterRecipe { Iterations = 150, Shrinkage = 0.2 },
        Chains = 2,
        Warmup = 20,
        Draws = 20,
        Seed = 3,
    };

    public static FitOptions QuickPaper { get; } = new()
    {
        Recipe =
            new PaperRecipe { OneStepIterations = 150, RolloutIterations = 20, BatchSize = 64, LearningRate = 1e-2 },
        Closure = new MlpClosure { Hidden = [8], Neighbours = 0 },
        Warmup = 10,
        Draws = 10,
        Seed = 3,
    };

    public static ClosureModel Model => LazyModel.Value;

    private static Lazy<ClosureModel> LazyModel { get; } =
        new(() => ClosureModel.Fit(Noisy.Slice(0, 800), Truth.Resolved, Quick));

    public static double[] Normals(int count, double spread, long seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, count).Select(_ => spread * random.NextNormal())];
    }

    public static Scaling UniformScaling(int variables, Scale state, Scale tendency, int inputs = 0) => new(
        [.. Enumerable.Repeat(state, variables)],
        [.. Enumerable.Repeat(tendency, variables)],
        [.. Enumerable.Repeat(new Scale(0, 1), inputs)]);

    /// <summary>
    /// x ← 0.8 x + 0.3 y + noise, y ← 0.7 y − 0.3 x + noise, with noises of unit variance and the given correlation.
    /// </summary>
    public static Trajectory Autoregression(int length, long seed, double correlation = 0)
    {
        double[] values = Normals(2 * length, 1, seed);
        for (int i = 2; i < values.Length; i += 2)
        {
            values[i + 1] = correlation * values[i] + Math.Sqrt(1 - correlation * correlation) * values[i + 1]
                + 0.7 * values[i - 1] - 0.3 * values[i - 2];
            values[i] += 0.8 * values[i - 2] + 0.3 * values[i - 1];
        }

        return new(values, 2, new TimeAxis(0, 1), ["x", "y"]);
    }

    public static Trajectory Map(this Trajectory record, Func<double, int, int, double> change) => new(
        [.. record.Values.ToArray().Select((value, i) => change(value, i / record.Dimension, i % record.Dimension))],
        record.Dimension,
        record.Time,
        record.IsNamed ? record.Names : null);

    public static double[] AllValues(this EnsembleForecast forecast) =>
        [.. forecast.Members.SelectMany(member => member.Values.ToArray())];

    /// <summary>The bytes that an action allocates on this thread, once it is warm.</summary>
    public static long Allocated(Action action)
    {
        long Once()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            action();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The runtime itself may allocate when it recompiles a method, but not in every one of several calls.
        return Enumerable.Range(0, 5).Min(_ => Once());
    }
}
