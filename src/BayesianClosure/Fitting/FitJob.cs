using BayesianClosure.Inference.Hmc;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace BayesianClosure;

/// <summary>
/// One call of <see cref="ClosureModel"/>'s Fit: its checked data, and the services that every stage uses.
/// </summary>
internal sealed partial class FitJob
{
    private const long MostDrawValues = 32_000_000;

    private readonly IProgress<FitProgress>? progress;
    private readonly ILogger logger;
    private string? sampling;

    public FitJob(
        IReadOnlyList<Trajectory> observed,
        IResolvedModel? physics,
        FitOptions options,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation)
    {
        options.Validate();
        (Physics, Options, this.progress, Cancellation) = (physics, options, progress, cancellation);
        logger = options.Logger ?? NullLogger.Instance;
        Data = new(observed, options.Inputs);
        Survey = new(Data, physics, options.IsRing);
        Warnings.AddRange(Survey.Warnings);
        Journal = new(options.Checkpoint, Processes, () => FitJournal.KeyOf(observed, Survey.PhysicsProbe, options));
    }

    public TrainingData Data { get; }

    public DataSurvey Survey { get; }

    public IResolvedModel? Physics { get; }

    public FitOptions Options { get; }

    public FitJournal Journal { get; }

    public CancellationToken Cancellation { get; }

    public List<string> Warnings { get; } = [];

    public int Threads => Workers.Count(Options.Threads);

    public double TargetAcceptance => Options.TargetAcceptance ?? 0.8;

    public Processes Processes => Options.Processes;

    public void Report(string stage, double fraction) => progress?.Report(new(stage, fraction));

    public void Note(string choice) => LogChoice(logger, choice);

    /// <summary>A parameter vector with the closure's own start, and zeros for the rest.</summary>
    public double[] InitialParameters(ClosedModel model)
    {
        double[] parameters = new double[model.ParameterCount];
        var random = new RandomStream(Options.Seed, (long)RandomUse.InitialWeights);
        model.Closure.Initialize(model.Shape, random, parameters.AsSpan(model.Weights));
        return parameters;
    }

    /// <summary>Runs the stages that the journal lacks side by side, giving each its index and its threads.</summary>
    public double[][] RunAll(string[] stages, Func<int, int, double[]> run)
    {
        int[] due = [.. Enumerable.Range(0, stages.Length).Where(index => !Journal.Has(stages[index]))];
        double[][] results = Processes.Map(
            due.Length,
            Threads,
            (i, threads) => Journal.Remember(stages[due[i]], () => run(due[i], threads)),
            Cancellation);
        return [.. stages.Select((stage, index) => Journal.Remember(stage, () => results[Array.IndexOf(due, index)]))];
    }

    /// <summary>Runs Adam. A named stage reports its progress and has a checkpoint.</summary>
    public double[] Train(IStochasticObjective loss, double[] start, AdamOptions adam, string? stage)
    {
        double first = loss.Evaluate(0, start, new double[start.Length]);
        Require.That(
            double.IsFinite(first),
            $"The model blows up on this record before any training. Check that the step, {Data.Step:G6}, is in the "
            + $"time units of the physics, and that the variables are in its order and its units.");
        return Processes.Lead(loss, shared => stage is null
            ? Adam.Minimize(shared, start, adam, null, Cancellation)
            : Adam.Minimize(
                shared,
                start,
                adam with { Checkpoint = Journal.CheckpointFor(".adam") },
                new Relay<AdamProgress>(step => Report(stage, (double)step.Iteration / step.Iterations)),
                Cancellation));
    }

    /// <summary>Runs the user's sampler or the recipe's, with the user's lengths or the recipe's.</summary>
    public Posterior Sample(ILogDensity density, double[] start, IPosteriorSampler sampler, SamplingOptions defaults)
    {
        int chains = Options.Chains ?? defaults.Chains, draws = Options.Draws ?? defaults.Draws;
        SamplingOptions options = defaults with
        {
            Chains = chains,
            Warmup = Options.Warmup ?? defaults.Warmup,
            Draws = draws,
            Thin = (int)Math.Min((long)chains * draws * start.Length / MostDrawValues + 1, draws),
            Seed = Options.Seed,
            Threads = Threads,
            Checkpoint = Journal.CheckpointFor(""),
            Logger = Options.Logger,
        };
        var relay = new Relay<SamplingProgress>(
            step => Report("Sampling the posterior", (double)step.Completed / step.Total));
        sampler = Options.Sampler ?? sampler;
        sampling = Describe(sampler, options);
        Posterior posterior = Processes.Share(sampler).Sample(density, start, options, relay, Cancellation);
        Require.That(
            posterior.Dimension == start.Length && posterior.Chains[0].Length > 0,
            $"The sampler returned {posterior.Chains[0].Length} draws of {posterior.Dimension} parameters, but must "
            + $"return at least one of {start.Length}.");
        return posterior;
    }

    public ClosureModel Finish(FittedClosure fit, FittedParameters parameters, FitNotes notes)
    {
        notes = notes with { Sampling = sampling, Warnings = Warnings };
        var model = new ClosureModel(fit, parameters, notes, Survey.PhysicsProbe);
        foreach (string warning in Options.Logger is null ? [] : model.Report.Warnings)
        {
            LogWarning(logger, warning);
        }

        return model;
    }

    /// <summary>The settings and the stretch of data, to which a recipe adds what it found.</summary>
    public FitNotes StartNotes() => new()
    {
        Seed = Options.Seed,
        Recipe = Options.Recipe.Describe(),
        Version = FitNotes.CurrentVersion,
        Samples = Data.Series.Sum(series => series.Length),
        LastTime = Data.Series.Max(series => series.States.Time[series.Length - 1]),
    };

    private static string Describe(IPosteriorSampler sampler, SamplingOptions options)
    {
        FormattableString algorithm = sampler switch
        {
            NutsSampler nuts =>
                $"NUTS: depth {nuts.MaxTreeDepth}, target acceptance {nuts.TargetAcceptance}, metric {nuts.Metric}",
            HmcSampler { StepSize: null, LeapfrogSteps: int steps } hmc =>
                $"HMC: leapfrog steps {steps}, target acceptance {hmc.TargetAcceptance}, metric {MetricOf(hmc)}",
            HmcSampler hmc => $"HMC: leapfrog steps {hmc.LeapfrogSteps}, step {hmc.StepSize}, metric {MetricOf(hmc)}",
            _ => $"{sampler.GetType().Name}",
        };
        return FormattableString.Invariant(
            $"{algorithm}; chains {options.Chains}, warm-up {options.Warmup}, draws {options.Draws}");

        static string MetricOf(HmcSampler hmc) => hmc.Metric?.ToString() ?? "auto";
    }

    [LoggerMessage(Level = LogLevel.Information, Message = "{Choice}")]
    private static partial void LogChoice(ILogger logger, string choice);

    [LoggerMessage(Level = LogLevel.Warning, Message = "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);
}
