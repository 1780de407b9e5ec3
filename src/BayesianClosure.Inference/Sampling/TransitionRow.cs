namespace BayesianClosure.Inference;

/// <summary>A <see cref="Transition"/> as numbers: in a checkpoint, in a model file, and between ranks.</summary>
internal static class TransitionRow
{
    public const int Length = 8;

    public static double[] Of(Transition step) =>
    [
        step.LogDensity, step.Energy, step.AcceptanceRate, step.StepSize,
        step.TreeDepth, step.LeapfrogSteps, step.IsDivergent ? 1 : 0, step.HitMaxDepth ? 1 : 0,
    ];

    public static Transition Parse(double[] row) =>
        new(row[0], row[1], row[2], row[3], (int)row[4], (int)row[5], row[6] != 0, row[7] != 0);
}
