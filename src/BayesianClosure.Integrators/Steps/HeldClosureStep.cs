namespace BayesianClosure.Integrators;

/// <summary>
/// Closure once a step: it is evaluated from samples on the grid and held, with the forcing, through one step of the
/// physics. That allows any lags, costs one closure call, and is how a host model calls its parameterizations.
/// </summary>
internal sealed class HeldClosureStep(Rollout rollout) : ISlope
{
    private readonly RungeKutta method = new(rollout);
    private readonly Rows<double> held = new(1, rollout.Size), heldAdjoint = new(1, rollout.Size);

    /// <summary>The closure plus the forcing in the last step.</summary>
    public ReadOnlySpan<double> Held => held.All;

    /// <summary>Evaluates <see cref="Held"/> at sample <paramref name="latest"/>.</summary>
    public void Hold(int latest, ReadOnlySpan<double> forcing)
    {
        rollout.Closure.Evaluate(rollout.SlotOf(latest), latest, rollout.States[latest], held.All);
        Simd.AddTo(forcing, held.All);
    }

    /// <summary>Computes the sample after <paramref name="latest"/>.</summary>
    public void Advance(int latest, ReadOnlySpan<double> forcing)
    {
        Hold(latest, forcing);
        method.Advance(latest, this);
    }

    /// <summary>
    /// Pulls back the adjoint of the sample after <paramref name="latest"/>, adding to the forcing's.
    /// </summary>
    public void Reverse(int latest, Span<double> forcingAdjoint)
    {
        heldAdjoint.All.Clear();
        method.Reverse(latest, this);
        Simd.AddTo(heldAdjoint.All, forcingAdjoint);
        rollout.Closure.Pull(rollout.SlotOf(latest), latest, heldAdjoint.All, rollout.Adjoints[latest]);
    }

    void ISlope.Evaluate(Stage stage, ReadOnlySpan<double> state, Span<double> slope)
    {
        rollout.Physics.Evaluate(stage, state, slope);
        Simd.AddTo(held.All, slope);
    }

    void ISlope.Pull(
        Stage stage, ReadOnlySpan<double> state, ReadOnlySpan<double> slopeAdjoint, Span<double> stateAdjoint)
    {
        rollout.Physics.Pull(stage, state, slopeAdjoint, stateAdjoint);
        Simd.AddTo(slopeAdjoint, heldAdjoint.All);
    }
}
