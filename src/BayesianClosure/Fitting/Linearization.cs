namespace BayesianClosure;

/// <summary>Where a closure is linearized, and where the search for the linearized posterior's mode starts.</summary>
/// <param name="Equation">The equation, not yet linearized.</param>
/// <param name="Prior">The prior of its parameters.</param>
/// <param name="Centre">The parameters at which the linearized closure is the trained one.</param>
/// <param name="Anchor">The closure's weights at which its derivatives are taken.</param>
internal sealed record Linearization(HybridEquation Equation, FilterPrior Prior, double[] Centre, double[] Anchor);
