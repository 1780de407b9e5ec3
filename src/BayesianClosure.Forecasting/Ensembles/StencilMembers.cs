namespace BayesianClosure.Forecasting;

/// <summary>
/// The paper's members: a rollout with one draw from the history as it is, plus noise of precision γ.
/// </summary>
internal sealed class StencilMembers : MemberBatch
{
    private readonly DelayStencil stencil;
    private readonly double[] term;

    public StencilMembers(FittedClosure fit, ForecastOptions options, int lanes, bool weightsByLane)
        : base(fit, options, lanes, weightsByLane) => (stencil, term) = (new(Rollout), new double[Rollout.Size]);

    protected override void SetNoise(int lane, double[] parameters)
    {
        for (int variable = 0; variable < Fit.Model.Shape.Variables; variable++)
        {
            ObservationNoise[lane, variable] = Math.Exp(-parameters[^2] / 2);
        }
    }

    protected override int Start(Member[] lanes)
    {
        int last = Fit.Model.HistoryLength - 1;
        foreach ((int lane, Member member) in lanes.Index())
        {
            Rollout.Physics.SetStartTime(lane, member.History.States.Time.Start);
            for (int sample = 0; sample <= last; sample++)
            {
                Lane.Write(member.History.States[sample], lane, lanes.Length, Rollout.States[sample]);
                Rollout.SetInputs(sample, lane, member.InputsAt(sample - last));
            }
        }

        return last;
    }

    protected override ReadOnlySpan<double> Advance(Member[] lanes, int step, int latest)
    {
        SetInputs(lanes, step + 1, latest + 1);
        if (Options.KeepClosureTerm)
        {
            Rollout.Closure.Evaluate(0, latest, Rollout.States[latest], term);
        }

        stencil.Advance(latest);
        return term;
    }
}
