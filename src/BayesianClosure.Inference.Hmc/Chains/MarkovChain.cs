namespace BayesianClosure.Inference.Hmc;

/// <summary>
/// One chain's state, from its start through warm-up to its last draw. Every transition has a random stream of its
/// own, so one that was cancelled halfway repeats exactly.
/// </summary>
internal sealed class MarkovChain
{
    private const int MaxStartTrials = 60;

    private readonly SamplingOptions options;
    private readonly int index;
    private readonly Hamiltonian hamiltonian;
    private readonly IKernel kernel;
    private readonly Warmup warmup;
    private readonly PhasePoint current;
    private readonly TransitionTally tally = new();
    private readonly RandomStream random = new(0);
    private long warmupGradients;

    public MarkovChain(
        Algorithm algorithm, ILogDensity density, SamplingOptions options, int index, CancellationToken cancellation)
    {
        (this.options, this.index) = (options, index);
        int dimension = density.Dimension;
        Whitening whitening =
            algorithm.Metric.IsDense ? new DenseWhitening(dimension) : new DiagonalWhitening(dimension);
        hamiltonian = new(density, whitening, cancellation);
        kernel = algorithm.CreateKernel(hamiltonian);
        warmup = new(hamiltonian, algorithm, options.Warmup);
        current = new(dimension);
    }

    // Far from the small numbers by which other users of the same seed name their streams.
    private enum Purpose
    {
        Start = 0x484D4300,
        Search,
        Transition,
    }

    /// <summary>The transitions done, warm-up included.</summary>
    public int Completed => warmup.Completed + tally.Count;

    /// <summary>The transitions done after warm-up.</summary>
    public int Draws => tally.Count;

    public int Divergences => tally.Divergences;

    public double StepSize => warmup.StepSize;

    public ReadOnlySpan<double> Position => current.Position;

    public ChainStatistics Statistics => tally.ToStatistics(warmupGradients);

    /// <summary>Places the chain near <paramref name="start"/>, where the density is known to be finite.</summary>
    public void Begin(ReadOnlySpan<double> start, double[]? metricFactor)
    {
        metricFactor?.CopyTo(hamiltonian.Whitening.Factor, 0);
        RandomStream stream = StreamFor(Purpose.Start);
        for (int trial = 0; trial <= MaxStartTrials; trial++)
        {
            double spread = trial < MaxStartTrials ? Math.ScaleB(options.StartSpread, -trial) : 0;
            start.CopyTo(current.Position);
            current.DrawMomentum(stream);
            hamiltonian.Whitening.Drift(current.Momentum, spread, current.Position);
            hamiltonian.Evaluate(current);
            if (double.IsFinite(current.LogDensity) && Points.FirstNonFinite(current.Gradient) < 0)
            {
                warmupGradients = hamiltonian.Gradients;
                return;
            }
        }

        throw new InvalidOperationException(
            "The log density was finite at the start, but is not when it is evaluated there again. It must give the " +
            "same value for the same position: implement Fork if Evaluate keeps scratch state.");
    }

    public Transition Advance()
    {
        if (warmup.NeedsSearch)
        {
            long before = hamiltonian.Gradients;
            warmup.Search(current, StreamFor(Purpose.Search));
            warmupGradients += hamiltonian.Gradients - before;
        }

        Transition transition =
            kernel.Advance(current, warmup.StepSize, warmup.IsScouting, StreamFor(Purpose.Transition));
        if (warmup.IsOver)
        {
            tally.Add(transition);
        }
        else
        {
            warmupGradients += transition.LeapfrogSteps;
            warmup.Learn(current, transition.AcceptanceRate);
        }

        return transition;
    }

    public void Exchange(StateExchange state)
    {
        state.Value(ref warmupGradients);
        current.Exchange(state);
        tally.Exchange(state);
        warmup.Exchange(state);
    }

    private RandomStream StreamFor(Purpose purpose)
    {
        random.Restart(options.Seed, (long)purpose, index, Completed);
        return random;
    }
}
