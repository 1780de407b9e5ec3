namespace BayesianClosure.Training;

/// <summary>What a <see cref="FilterPosterior"/> believes beforehand, and how it reads the record.</summary>
public sealed record FilterOptions
{
    /// <summary>
    /// Multiplies the spread of the weights' prior. Below 1, it keeps a network from learning the noise of a short
    /// record.
    /// </summary>
    public double Shrinkage { get; init; } = 1;

    /// <summary>
    /// The likelihood reads one observation in this many, up to 16, and so scores predictions over that many steps.
    /// </summary>
    public int Horizon { get; init; } = 1;

    /// <summary>The most threads to use, or null for all processors. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>The spread of the prior on artanh φ, or null to let it shrink with the weights'.</summary>
    internal double? MemorySpread { get; init; }

    /// <summary>A prior in place of the one that the shrinkage and the memory's spread describe.</summary>
    internal FilterPrior? Prior { get; init; }

    /// <summary>The samples to score, or null for all that have a history.</summary>
    internal IReadOnlyList<Window>? Stretches { get; init; }

    /// <summary>The processes that share each evaluation, or null for this one alone.</summary>
    internal IProcessTeam? Team { get; init; }
}
