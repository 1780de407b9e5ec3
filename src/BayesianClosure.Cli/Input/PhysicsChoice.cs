namespace BayesianClosure.Cli;

/// <summary>The value of --physics, which lacks the number of variables until the data is read.</summary>
/// <param name="Forcing">Lorenz '96's F, or null for no physics.</param>
/// <param name="Uncertainty">The prior standard deviation of F, or 0 if it is known.</param>
internal sealed record PhysicsChoice(double? Forcing, double Uncertainty = 0)
{
    public static PhysicsChoice None { get; } = new(Forcing: null);

    /// <summary>Reads none, lorenz96:F=15 or lorenz96:F=15,sd=2, and returns null for anything else.</summary>
    public static PhysicsChoice? Parse(string text) =>
        text.ToUpperInvariant().Split([':', ',', '='], StringSplitOptions.TrimEntries) switch
        {
            ["NONE"] => None,
            ["LORENZ96", "F", string f] when Flag.ParseNumber(f) is double forcing => new(forcing),
            ["LORENZ96", "F", string f, "SD", string sd]
                when (Flag.ParseNumber(f), Flag.ParseNumber(sd)) is (double forcing, double spread) =>
                new(forcing, spread),
            _ => null,
        };

    public IResolvedModel? For(int variables) =>
        Forcing is double forcing ? new Lorenz96(variables, forcing, Uncertainty) : null;
}
