namespace BayesianClosure.Dynamics;

/// <summary>An uncertain constant of the physics, with a normal prior. Give a positive one by its logarithm.</summary>
/// <param name="Name">The name under which it is reported.</param>
/// <param name="Mean">The prior's mean.</param>
/// <param name="StandardDeviation">The prior's standard deviation.</param>
public sealed record PhysicalParameter(string Name, double Mean, double StandardDeviation)
{
    /// <summary>The value so many prior standard deviations from the prior mean.</summary>
    internal double At(double standardized) => Mean + StandardDeviation * standardized;
}
