namespace BayesianClosure.Inference.Hmc;

/// <summary>The motion of a particle whose potential energy is the negative log density.</summary>
internal sealed class Hamiltonian(ILogDensity density, Whitening whitening, CancellationToken cancellation = default)
{
    /// <summary>A rise in energy beyond this means that the integrator has left the true trajectory for good.</summary>
    public const double DivergentEnergyError = 1000;

    public int Dimension { get; } = density.Dimension;

    public Whitening Whitening => whitening;

    /// <summary>The evaluations of the density so far.</summary>
    public long Gradients { get; private set; }

    /// <summary>The Metropolis probability of a move that changes the energy by so much.</summary>
    public static double Acceptance(double energyError) => energyError <= 0 ? 1 : Math.Exp(-energyError);

    public void Evaluate(PhasePoint point)
    {
        cancellation.ThrowIfCancellationRequested();
        point.LogDensity = density.Evaluate(point.Position, point.Gradient);
        Gradients++;
    }

    /// <summary>Advances <paramref name="point"/> by one leapfrog step, which is reversible and keeps volume.</summary>
    public void Leapfrog(PhasePoint point, double stepSize)
    {
        whitening.Kick(point.Gradient, stepSize / 2, point.Momentum);
        whitening.Drift(point.Momentum, stepSize, point.Position);
        Evaluate(point);
        whitening.Kick(point.Gradient, stepSize / 2, point.Momentum);
    }
}
