namespace BayesianClosure.Inference.Hmc;

/// <summary>One call of a sampler: checks the request, and starts or resumes its chains side by side.</summary>
internal sealed class SamplingRun
{
    private readonly Algorithm algorithm;
    private readonly ILogDensity density;
    private readonly double[] start;
    private readonly SamplingOptions options;
    private readonly RunObserver observer;
    private readonly int threads;
    private readonly RunIdentity? identity;

    public SamplingRun(
        Algorithm algorithm,
        ILogDensity density,
        ReadOnlySpan<double> start,
        SamplingOptions options,
        IProgress<SamplingProgress>? progress)
    {
        ArgumentNullException.ThrowIfNull(density);
        ArgumentNullException.ThrowIfNull(options);
        Points.Check(start, density.Dimension, "The start");
        algorithm.Validate(start.Length);
        options.Validate(start.Length);
        (this.algorithm, this.density, this.start, this.options) = (algorithm, density, start.ToArray(), options);
        observer = new(options, progress);
        threads = Workers.Count(options.Threads);

        using var fork = DensityFork.Of(density, threads);
        double startValue = Points.EvaluateStart(fork, start, new double[start.Length]);
        identity = options.Checkpoint is { } checkpoint ? Identify(checkpoint, startValue) : null;
    }

    public Posterior Run(CancellationToken cancellation)
    {
        // Every file is checked before any chain runs, so that a wrong one costs no time.
        int resumed = Enumerable.Range(options.FirstChain, options.Chains).Count(index =>
            identity is not null && CheckpointFile.HoldsRun(options.Checkpoint!.PathOfChain(index), identity));
        double[]? metricFactor =
            resumed < options.Chains ? algorithm.Metric.InitialFactor(density, start, threads, cancellation) : null;

        var chains = new Chain[options.Chains];
        Workers.Run(
            chains.Length,
            threads,
            (i, ownThreads, stop) => chains[i] = RunChain(options.FirstChain + i, metricFactor, ownThreads, stop),
            cancellation);
        return new(chains);
    }

    private Chain RunChain(int index, double[]? metricFactor, int ownThreads, CancellationToken cancellation)
    {
        using var fork = DensityFork.Of(density, ownThreads);
        var chain = new MarkovChain(algorithm, fork, options, index, cancellation);
        using CheckpointFile? file = options.Checkpoint is { } checkpoint
            ? new(checkpoint.PathOfChain(index), identity!.With("Chain", index), checkpoint.Interval, chain.Exchange)
            : null;
        if (file is not { IsResumed: true })
        {
            chain.Begin(start, metricFactor);
        }

        return new ChainDriver(chain, index, options, observer, file).Run();
    }

    private RunIdentity Identify(Checkpoint checkpoint, double startValue) =>
        algorithm.Metric.Identify(new(checkpoint, algorithm.Name, start))
            .With(nameof(algorithm.TargetAcceptance), algorithm.TargetAcceptance)
            .With("StepSize", algorithm.FixedStepSize)
            .With(nameof(options.Warmup), options.Warmup)
            .With(nameof(options.Draws), options.Draws)
            .With(nameof(options.Thin), options.Thin)
            .With(nameof(options.Seed), options.Seed)
            .With(nameof(options.StartSpread), options.StartSpread)
            .With("Streamed", options.Sink is not null)
            .With("LogDensityAtStart", startValue, tolerance: 1e-6 * Math.Max(100, Math.Abs(startValue)));
}
