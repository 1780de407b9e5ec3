namespace BayesianClosure.Forecasting;

/// <summary>One thread's working memory for running members side by side, one a lane.</summary>
internal abstract class MemberBatch : IDisposable
{
    /// <summary>
    /// A member this many standard deviations from the mean has blown up, even if it is still finite.
    /// </summary>
    private const double Runaway = 1000;

    private readonly bool weightsByLane;
    private readonly double[] parameters;

    protected MemberBatch(FittedClosure fit, ForecastOptions options, int lanes, bool weightsByLane)
    {
        (Fit, Options, this.weightsByLane) = (fit, options, weightsByLane);
        Rollout = new(fit.Model, lanes, tapedSteps: 0, weightsByLane);
        parameters = new double[fit.Model.ParameterCount];
        ObservationNoise = new double[lanes, fit.Model.Shape.Variables];
    }

    protected FittedClosure Fit { get; }

    protected ForecastOptions Options { get; }

    protected Rollout Rollout { get; }

    /// <summary>σ_obs, [lane, variable].</summary>
    protected double[,] ObservationNoise { get; }

    /// <summary>Runs the members. Unless each lane has its own weights, they all have the same number.</summary>
    public void Run(Member[] members, CancellationToken cancellation)
    {
        Member[] lanes =
            [.. Enumerable.Range(0, Rollout.Lanes).Select(lane => members[Math.Min(lane, members.Length - 1)])];
        SetParameters(lanes);
        int latest = Start(lanes);

        // One large block for the batch, since the collector would copy an array for each member as it ages.
        int length = Options.Steps * Fit.Model.Shape.Variables;
        double[] states = GC.AllocateUninitializedArray<double>(members.Length * length);
        double[] terms = new double[Options.KeepClosureTerm ? states.Length : 0];
        for (int step = 0; step < Options.Steps; step++, latest++)
        {
            cancellation.ThrowIfCancellationRequested();
            Record(Advance(lanes, step, latest), step, terms);
            Record(Rollout.States[latest + 1], step, states);
        }

        foreach ((int lane, Member member) in members.Index())
        {
            member.States = states.AsMemory(lane * length, length);
            member.ClosureTerms = Options.KeepClosureTerm ? terms.AsMemory(lane * length, length) : default;
            MarkBlowUp(member);
            Observe(member, lane);
        }
    }

    public void Dispose() => Rollout.Dispose();

    protected abstract void SetNoise(int lane, double[] parameters);

    /// <summary>Loads the histories, and returns the rollout's index of their last sample.</summary>
    protected abstract int Start(Member[] lanes);

    /// <summary>
    /// Computes the sample after <paramref name="latest"/>, and returns the closure term if it is kept.
    /// </summary>
    protected abstract ReadOnlySpan<double> Advance(Member[] lanes, int step, int latest);

    protected void SetInputs(Member[] lanes, int step, int sample)
    {
        for (int lane = 0; lane < lanes.Length && Fit.Model.Shape.KnownInputs > 0; lane++)
        {
            Rollout.SetInputs(sample, lane, lanes[lane].InputsAt(step));
        }
    }

    private void SetParameters(Member[] lanes)
    {
        foreach ((int lane, Member member) in lanes.Index())
        {
            if (weightsByLane)
            {
                Rollout.SetParameters(lane, ParametersOf(member));
            }
            else if (lane == 0)
            {
                Rollout.SetParameters(ParametersOf(member));
            }

            SetNoise(lane, parameters);
        }
    }

    private double[] ParametersOf(Member member)
    {
        Fit.Fill(Options.Seed, member.Has(Uncertainty.Weights) ? member.Number : null, parameters);
        return parameters;
    }

    /// <summary>Copies one step into a block that is indexed [lane, step, variable].</summary>
    private void Record(ReadOnlySpan<double> batch, int step, double[] block)
    {
        int variables = Fit.Model.Shape.Variables, length = Options.Steps * variables;
        for (int lane = 0, first = step * variables; first < block.Length; lane++, first += length)
        {
            Lane.Read(batch, lane, Rollout.Lanes, block.AsSpan(first, variables));
        }
    }

    private void MarkBlowUp(Member member)
    {
        Scale[] scales = Fit.Model.Scaling.States;
        Span<double> states = member.States.Span;
        for (int first = 0; first < states.Length; first += scales.Length)
        {
            for (int variable = 0; variable < scales.Length; variable++)
            {
                if (!(Math.Abs(states[first + variable] - scales[variable].Centre) < Runaway * scales[variable].Spread))
                {
                    states[first..].Fill(double.NaN);
                    member.ClosureTerms.Span[(Options.KeepClosureTerm ? first : 0)..].Fill(double.NaN);
                    return;
                }
            }
        }
    }

    private void Observe(Member member, int lane)
    {
        if (!Options.ExactHistory
            && member.StreamFor(Uncertainty.ObservationNoise, RandomUse.ForecastNoise) is { } random)
        {
            Span<double> states = member.States.Span;
            for (int i = 0, variables = Fit.Model.Shape.Variables; i < states.Length; i++)
            {
                states[i] += ObservationNoise[lane, i % variables] * random.NextNormal();
            }
        }
    }
}
