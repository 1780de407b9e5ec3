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
        for (int step = 0; step < Options.Steps; step++, latest++)
        {
            cancellation.ThrowIfCancellationRequested();
            Record(members, step, Advance(lanes, step, latest), Rollout.States[latest + 1]);
        }

        for (int lane = 0; lane < members.Length; lane++)
        {
            MarkBlowUp(members[lane]);
            Observe(members[lane], lane);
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

    private void Record(Member[] members, int step, ReadOnlySpan<double> term, ReadOnlySpan<double> state)
    {
        int variables = Fit.Model.Shape.Variables;
        for (int lane = 0; lane < members.Length; lane++)
        {
            Lane.Read(state, lane, Rollout.Lanes, members[lane].States.AsSpan(step * variables, variables));
            if (Options.KeepClosureTerm)
            {
                Lane.Read(term, lane, Rollout.Lanes, members[lane].ClosureTerms.AsSpan(step * variables, variables));
            }
        }
    }

    private void MarkBlowUp(Member member)
    {
        Scale[] scales = Fit.Model.Scaling.States;
        double[] states = member.States;
        for (int first = 0; first < states.Length; first += scales.Length)
        {
            for (int variable = 0; variable < scales.Length; variable++)
            {
                if (!(Math.Abs(states[first + variable] - scales[variable].Centre) < Runaway * scales[variable].Spread))
                {
                    states.AsSpan(first).Fill(double.NaN);
                    member.ClosureTerms.AsSpan(Options.KeepClosureTerm ? first : 0).Fill(double.NaN);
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
            for (int i = 0, variables = Fit.Model.Shape.Variables; i < member.States.Length; i++)
            {
                member.States[i] += ObservationNoise[lane, i % variables] * random.NextNormal();
            }
        }
    }
}
