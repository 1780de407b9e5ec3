namespace BayesianClosure.Forecasting;

/// <summary>Members that filter their history, start within its uncertainty, and carry stochastic forcing.</summary>
internal sealed class HeldClosureMembers : MemberBatch
{
    /// <summary>The most samples, beyond the lags, that the filter reads of a history.</summary>
    public const int Settling = 48;

    private readonly KalmanFilter filter;
    private readonly StochasticForcing forcing;
    private readonly double[] unscored;

    public HeldClosureMembers(FittedClosure fit, ForecastOptions options, int lanes, bool weightsByLane)
        : base(fit, options, lanes, weightsByLane)
    {
        filter = new(Rollout);
        forcing = new(Rollout, filter.Noise, fit);
        unscored = new double[Rollout.Size];
    }

    protected override void SetNoise(int lane, double[] parameters)
    {
        filter.Noise.SetParameters(lane, parameters);
        for (int variable = 0; variable < Fit.Model.Shape.Variables; variable++)
        {
            ObservationNoise[lane, variable] = Fit.Model.Noise.ObservationNoise(parameters, variable);
        }
    }

    protected override int Start(Member[] lanes)
    {
        if (Options.ExactHistory)
        {
            filter.Noise.ObservationVariance.Clear();
        }

        int first = Fit.Model.LongestLag, last = lanes[0].History.Length - 1;
        foreach ((int lane, Member member) in lanes.Index())
        {
            filter.Start(lane, member.History, first, filter.Noise.ObservationVariance);
        }

        for (int latest = first; latest < last; latest++)
        {
            foreach ((int lane, Member member) in lanes.Index())
            {
                filter.Feed(latest, lane, member.History, latest);
            }

            filter.Advance(latest, unscored, deviance: []);
        }

        filter.Row(last, FilterRow.Forcing).CopyTo(forcing.Values);
        foreach ((int lane, Member member) in lanes.Index())
        {
            forcing.Streams[lane] = member.StreamFor(Uncertainty.Forcing, RandomUse.Forcing);
            Perturb(lane, last, member.StreamFor(Uncertainty.Start, RandomUse.Start));
        }

        return last;
    }

    protected override ReadOnlySpan<double> Advance(Member[] lanes, int step, int latest)
    {
        SetInputs(lanes, step, latest);
        forcing.Kick(latest);
        filter.Stepper.Advance(latest, forcing.Values);
        forcing.Decay();
        return filter.Stepper.Held;
    }

    /// <summary>Draws the state and the forcing from the filter's belief, by its two-by-two Cholesky factor.</summary>
    private void Perturb(int lane, int last, RandomStream? random)
    {
        ReadOnlySpan<double> stateVariances = filter.Row(last, FilterRow.StateVariance);
        ReadOnlySpan<double> covariances = filter.Row(last, FilterRow.Covariance);
        ReadOnlySpan<double> forcingVariances = filter.Row(last, FilterRow.ForcingVariance);
        ReadOnlySpan<double> normals = forcing.CorrelatedNormals(random);
        for (int variable = 0, i = lane; random is not null && i < Rollout.Size; variable++, i += Rollout.Lanes)
        {
            double spread = Math.Sqrt(Math.Max(stateVariances[i], 0));
            double shared = spread > 0 ? covariances[i] / spread : 0;
            double own = Math.Sqrt(Math.Max(forcingVariances[i] - shared * shared, 0));
            Rollout.States[last][i] += spread * normals[variable];
            forcing.Values[i] += Fit.SpreadFactor * (shared * normals[variable] + own * random.NextNormal());
        }
    }
}
