namespace BayesianClosure.Inference.Hmc;

/// <summary>
/// Multinomial NUTS: doubles a trajectory forwards or backwards in time until it turns back or diverges, and draws
/// one of its points.
/// </summary>
internal sealed class NutsKernel(Hamiltonian hamiltonian, int maxDepth) : IKernel
{
    private const int ScoutingDepth = 4;

    private readonly PhasePoint past = new(hamiltonian.Dimension), future = new(hamiltonian.Dimension);
    private readonly Subtree trajectory = new(hamiltonian.Dimension);
    private readonly double[] scratch = new double[hamiltonian.Dimension];

    // At most one second half of each depth is under construction at a time.
    private readonly Subtree[] secondHalves =
        [.. Enumerable.Range(0, maxDepth).Select(_ => new Subtree(hamiltonian.Dimension))];

    private double initialEnergy, acceptanceSum;
    private int steps;
    private bool isDivergent;

    public Transition Advance(PhasePoint current, double stepSize, bool isScouting, RandomStream random)
    {
        current.DrawMomentum(random);
        past.CopyFrom(current);
        future.CopyFrom(current);
        trajectory.SetLeaf(current, logWeight: 0);
        (initialEnergy, acceptanceSum, steps, isDivergent) = (current.Energy(), 0, 0, false);

        int depth = 0, depthLimit = isScouting ? Math.Min(ScoutingDepth, maxDepth) : maxDepth;
        bool isForward = true, isOpen = true;
        while (isOpen && depth < depthLimit)
        {
            if (random.NextDouble() < 0.5)
            {
                isForward = !isForward;
                trajectory.Reverse();
            }

            Subtree extension = secondHalves[depth];
            isOpen = Build(extension, depth, isForward ? future : past, isForward ? stepSize : -stepSize, random);
            if (isOpen)
            {
                isOpen = trajectory.Join(extension, favourNext: true, random, scratch);
                depth++;
            }
        }

        current.CopyFrom(trajectory.Candidate);
        return new(
            current.LogDensity, current.Energy(), acceptanceSum / steps, stepSize, depth, steps, isDivergent, isOpen);
    }

    /// <summary>Takes 2^depth steps from the edge, or returns false as soon as a part turns back or diverges.</summary>
    private bool Build(Subtree tree, int depth, PhasePoint edge, double step, RandomStream random)
    {
        if (depth > 0)
        {
            Subtree secondHalf = secondHalves[depth - 1];
            return Build(tree, depth - 1, edge, step, random)
                && Build(secondHalf, depth - 1, edge, step, random)
                && tree.Join(secondHalf, favourNext: false, random, scratch);
        }

        hamiltonian.Leapfrog(edge, step);
        double error = edge.Energy() - initialEnergy;
        steps++;
        acceptanceSum += Hamiltonian.Acceptance(error);
        isDivergent = error > Hamiltonian.DivergentEnergyError;
        tree.SetLeaf(edge, logWeight: -error);
        return !isDivergent;
    }
}
