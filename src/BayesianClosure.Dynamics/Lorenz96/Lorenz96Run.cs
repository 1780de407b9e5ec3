namespace BayesianClosure.Dynamics;

/// <summary>A sampled run of <see cref="TwoScaleLorenz96"/>.</summary>
/// <param name="Slow">The slow variables (X).</param>
/// <param name="Coupling">The fast variables' term in dX/dt, which a closure estimates.</param>
public sealed record Lorenz96Run(Trajectory Slow, Trajectory Coupling);
