namespace BayesianClosure.Inference;

/// <summary>Totals over all of a chain's transitions after warm-up, thinned and streamed ones included.</summary>
public sealed record ChainStatistics
{
    /// <summary>The number of transitions.</summary>
    public int Transitions { get; init; }

    /// <summary>The number that diverged.</summary>
    public int Divergences { get; init; }

    /// <summary>The number that the limit on tree depth cut short.</summary>
    public int TreeDepthHits { get; init; }

    /// <summary>The gradients that they cost.</summary>
    public long Gradients { get; init; }

    /// <summary>The gradients that the start and the warm-up cost before them.</summary>
    public long WarmupGradients { get; init; }

    /// <summary>The mean of <see cref="Transition.AcceptanceRate"/>.</summary>
    public double AcceptanceRate { get; init; }

    /// <summary>
    /// The energy Bayesian fraction of missing information: the squared changes of energy over its squared deviations.
    /// NaN if the energy never changed.
    /// </summary>
    public double EBfmi { get; init; } = double.NaN;
}
