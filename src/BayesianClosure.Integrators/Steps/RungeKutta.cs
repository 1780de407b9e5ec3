namespace BayesianClosure.Integrators;

/// <summary>Where a stage of a step lies.</summary>
/// <param name="Slot">The stage's place on the tape.</param>
/// <param name="Position">Its time, in samples since the rollout's first.</param>
internal readonly record struct Stage(int Slot, double Position);

/// <summary>The right-hand side of a differential equation, on a batch.</summary>
internal interface ISlope
{
    void Evaluate(Stage stage, ReadOnlySpan<double> state, Span<double> slope);

    /// <summary>Overwrites the state's adjoint, and adds to the adjoints of all else that the slope depends on.</summary>
    void Pull(Stage stage, ReadOnlySpan<double> state, ReadOnlySpan<double> slopeAdjoint, Span<double> stateAdjoint);
}

/// <summary>One Runge–Kutta step over <paramref name="stride"/> samples, and its exact discrete adjoint.</summary>
internal sealed class RungeKutta(Tableau tableau, Rollout rollout, int stride)
{
    private readonly Rows<double> stageStates = new(Math.Max(rollout.TapedSteps, 1) * tableau.Stages, rollout.Size);
    private readonly Rows<double> work = new(3, rollout.Size);
    private readonly double stepSize = stride * rollout.Model.Step;

    /// <summary>Computes sample <paramref name="from"/> + stride.</summary>
    public void Advance(int from, ISlope equation)
    {
        ReadOnlySpan<double> start = rollout.States[from];
        Span<double> end = rollout.States[from + stride], slope = work[0];
        for (int i = 0; i < tableau.Stages; i++)
        {
            Stage stage = StageOf(from, i);
            if (i > 0)
            {
                Simd.AddScaled(start, stepSize * tableau.Nodes[i], slope, stageStates[stage.Slot]);
            }

            equation.Evaluate(stage, i > 0 ? stageStates[stage.Slot] : start, slope);
            Simd.AddScaled(i > 0 ? end : start, stepSize * tableau.Weights[i], slope, end);
        }
    }

    /// <summary>Pulls the adjoint of sample <paramref name="from"/> + stride back through its step.</summary>
    public void Reverse(int from, ISlope equation)
    {
        ReadOnlySpan<double> endAdjoint = rollout.Adjoints[from + stride], zeros = work[2];
        Span<double> startAdjoint = rollout.Adjoints[from], slopeAdjoint = work[0], stateAdjoint = work[1];
        Simd.AddTo(endAdjoint, startAdjoint);
        for (int i = tableau.Stages - 1; i >= 0; i--)
        {
            Stage stage = StageOf(from, i);
            Simd.AddScaled(zeros, stepSize * tableau.Weights[i], endAdjoint, slopeAdjoint);
            if (i + 1 < tableau.Stages)
            {
                Simd.AddScaled(slopeAdjoint, stepSize * tableau.Nodes[i + 1], stateAdjoint, slopeAdjoint);
            }

            equation.Pull(stage, i > 0 ? stageStates[stage.Slot] : rollout.States[from], slopeAdjoint, stateAdjoint);
            Simd.AddTo(stateAdjoint, startAdjoint);
        }
    }

    private Stage StageOf(int from, int index) =>
        new(rollout.SlotOf(from) * tableau.Stages + index, from + stride * tableau.Nodes[index]);
}
