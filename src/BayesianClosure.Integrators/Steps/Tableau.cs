namespace BayesianClosure.Integrators;

/// <summary>An explicit Runge–Kutta method in which each stage starts along the slope of the one before.</summary>
/// <param name="Nodes">How far through the step each stage lies.</param>
/// <param name="Weights">Each stage's share in the step.</param>
internal sealed record Tableau(double[] Nodes, double[] Weights)
{
    public static Tableau Classical { get; } = new([0, 0.5, 0.5, 1], [1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0]);

    public static Tableau Midpoint { get; } = new([0, 0.5], [0, 1]);

    /// <summary>Exact for a constant slope, which is all that a held closure without physics has.</summary>
    public static Tableau Euler { get; } = new([0], [1]);

    public int Stages => Nodes.Length;

    public static Tableau Of(RungeKuttaMethod method) => method == RungeKuttaMethod.Midpoint ? Midpoint : Classical;
}
