namespace BayesianClosure.Inference.Hmc;

/// <summary>A Markov transition that leaves the posterior unchanged.</summary>
internal interface IKernel
{
    /// <summary>
    /// Moves <paramref name="current"/> to the next draw. Its position changes only after the last gradient, so a
    /// cancelled transition leaves the chain as it was.
    /// </summary>
    /// <param name="current">The chain's state.</param>
    /// <param name="stepSize">The leapfrog step.</param>
    /// <param name="isScouting">Whether the metric is still a guess, and not worth long trajectories.</param>
    /// <param name="random">This transition's random numbers.</param>
    Transition Advance(PhasePoint current, double stepSize, bool isScouting, RandomStream random);
}
