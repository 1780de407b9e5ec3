namespace BayesianClosure.Integrators;

/// <summary>
/// The paper's scheme: the closure is evaluated at every stage. With even lags and a step of two samples, every
/// delayed value falls on a sample, so nothing is interpolated. Sample n + 1 then comes from sample n − 1, and two
/// interleaved chains feed each other's lags. Without lags it is the plain step of one sample.
/// </summary>
internal sealed class DelayStencil : ISlope
{
    private readonly Rollout rollout;
    private readonly RungeKutta method;
    private readonly Rows<double> term;

    public DelayStencil(Rollout rollout)
    {
        this.rollout = rollout;
        method = new(rollout);
        term = new(1, rollout.Size);
    }

    /// <summary>Computes the sample after <paramref name="latest"/>.</summary>
    public void Advance(int latest) => method.Advance(latest + 1 - rollout.Model.Stride, this);

    /// <summary>Pulls back the adjoint of the sample after <paramref name="latest"/>.</summary>
    public void Reverse(int latest) => method.Reverse(latest + 1 - rollout.Model.Stride, this);

    void ISlope.Evaluate(Stage stage, ReadOnlySpan<double> state, Span<double> slope)
    {
        rollout.Physics.Evaluate(stage, state, slope);
        rollout.Closure.Evaluate(stage.Slot, (int)stage.Position, state, term.All);
        Simd.AddTo(term.All, slope);
    }

    void ISlope.Pull(
        Stage stage, ReadOnlySpan<double> state, ReadOnlySpan<double> slopeAdjoint, Span<double> stateAdjoint)
    {
        rollout.Physics.Pull(stage, state, slopeAdjoint, stateAdjoint);
        rollout.Closure.Pull(stage.Slot, (int)stage.Position, slopeAdjoint, stateAdjoint);
    }
}
