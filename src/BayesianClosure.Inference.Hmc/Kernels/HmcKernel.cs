namespace BayesianClosure.Inference.Hmc;

/// <summary>A trajectory of fixed length, whose end passes or fails a Metropolis test.</summary>
internal sealed class HmcKernel(Hamiltonian hamiltonian, int leapfrogSteps, double stepJitter) : IKernel
{
    private readonly PhasePoint proposal = new(hamiltonian.Dimension);

    public Transition Advance(PhasePoint current, double stepSize, bool isScouting, RandomStream random)
    {
        stepSize *= 1 + (stepJitter * ((2 * random.NextDouble()) - 1));
        current.DrawMomentum(random);
        proposal.CopyFrom(current);
        double initialEnergy = current.Energy(), error = 0;
        int steps = 0;
        for (; steps < leapfrogSteps && error <= Hamiltonian.DivergentEnergyError; steps++)
        {
            hamiltonian.Leapfrog(proposal, stepSize);
            error = proposal.Energy() - initialEnergy;
        }

        double acceptance = Hamiltonian.Acceptance(error);
        if (random.NextDouble() < acceptance)
        {
            current.CopyFrom(proposal);
        }

        return new(
            current.LogDensity,
            current.Energy(),
            acceptance,
            stepSize,
            TreeDepth: 0,
            steps,
            IsDivergent: error > Hamiltonian.DivergentEnergyError,
            HitMaxDepth: false);
    }
}
