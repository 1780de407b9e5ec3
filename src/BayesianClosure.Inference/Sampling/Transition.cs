namespace BayesianClosure.Inference;

/// <summary>What happened on the way to one draw.</summary>
/// <param name="LogDensity">The log density at the draw.</param>
/// <param name="Energy">The Hamiltonian at the draw: kinetic energy less log density.</param>
/// <param name="AcceptanceRate">The Metropolis acceptance probability; for NUTS, its mean along the trajectory.</param>
/// <param name="StepSize">The leapfrog step ε.</param>
/// <param name="TreeDepth">How often NUTS doubled the trajectory; 0 for other samplers.</param>
/// <param name="LeapfrogSteps">The number of steps, each of which costs one gradient.</param>
/// <param name="IsDivergent">Whether the energy rose by over 1,000 or stopped being finite.</param>
/// <param name="HitMaxDepth">Whether the limit on depth ended the trajectory before it turned back.</param>
public readonly record struct Transition(
    double LogDensity,
    double Energy,
    double AcceptanceRate,
    double StepSize,
    int TreeDepth,
    int LeapfrogSteps,
    bool IsDivergent,
    bool HitMaxDepth);
