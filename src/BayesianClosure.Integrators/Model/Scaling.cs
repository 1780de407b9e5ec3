namespace BayesianClosure.Integrators;

/// <summary>The units in which a quantity is of order one: value = Centre + Spread · standardized.</summary>
internal readonly record struct Scale(double Centre, double Spread);

/// <summary>The scale of each variable, of its missing tendency, and of each known input.</summary>
internal sealed record Scaling(Scale[] States, Scale[] Tendencies, Scale[] Inputs);
