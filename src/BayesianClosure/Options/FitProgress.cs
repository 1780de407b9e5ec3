namespace BayesianClosure;

/// <summary>How far a fit has come. Reports may arrive on any thread.</summary>
/// <param name="Stage">What it is doing, in a few words.</param>
/// <param name="Fraction">The share of that stage which is done, from 0 to 1.</param>
public readonly record struct FitProgress(string Stage, double Fraction);
