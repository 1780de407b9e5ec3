namespace BayesianClosure.Inference;

/// <summary>Sums transitions into <see cref="ChainStatistics"/> in constant memory.</summary>
internal sealed class TransitionTally
{
    private int count, divergences, treeDepthHits;
    private long gradients;
    private double acceptance, lastEnergy, meanEnergy, squaredDeviations, squaredChanges;

    public int Count => count;

    public int Divergences => divergences;

    public void Add(in Transition transition)
    {
        count++;
        divergences += transition.IsDivergent ? 1 : 0;
        treeDepthHits += transition.HitMaxDepth ? 1 : 0;
        gradients += transition.LeapfrogSteps;
        acceptance += transition.AcceptanceRate;

        double energy = transition.Energy, deviation = energy - meanEnergy;
        meanEnergy += deviation / count;
        squaredDeviations += deviation * (energy - meanEnergy);
        squaredChanges += count > 1 ? (energy - lastEnergy) * (energy - lastEnergy) : 0;
        lastEnergy = energy;
    }

    public ChainStatistics ToStatistics(long warmupGradients) => new()
    {
        Transitions = count,
        Divergences = divergences,
        TreeDepthHits = treeDepthHits,
        Gradients = gradients,
        WarmupGradients = warmupGradients,
        AcceptanceRate = acceptance / Math.Max(1, count),
        EBfmi = squaredChanges / squaredDeviations,
    };

    public void Exchange(StateExchange state)
    {
        state.Value(ref count);
        state.Value(ref divergences);
        state.Value(ref treeDepthHits);
        state.Value(ref gradients);
        state.Value(ref acceptance);
        state.Value(ref lastEnergy);
        state.Value(ref meanEnergy);
        state.Value(ref squaredDeviations);
        state.Value(ref squaredChanges);
    }
}
