namespace BayesianClosure.Dynamics;

/// <summary>A run of weights that play the same part.</summary>
/// <param name="Name">The name under which its weights are reported.</param>
/// <param name="Count">The number of weights.</param>
/// <param name="IsOutput">Whether it belongs to the output layer, whose posterior is sampled by default.</param>
/// <param name="PriorSpread">The scale of each weight's prior, a Student's t around zero, before shrinkage.</param>
/// <param name="Shrinks">Whether the fit may tighten that prior to keep a short record from being overfitted.</param>
public sealed record WeightBlock(string Name, int Count, bool IsOutput, double PriorSpread = 1, bool Shrinks = true);
