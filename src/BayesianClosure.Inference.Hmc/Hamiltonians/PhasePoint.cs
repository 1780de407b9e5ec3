using System.Numerics.Tensors;

namespace BayesianClosure.Inference.Hmc;

/// <summary>A position with its log density and gradient, and a whitened momentum.</summary>
internal sealed class PhasePoint(int dimension)
{
    private double logDensity;

    public double[] Position { get; } = new double[dimension];

    public double[] Gradient { get; } = new double[dimension];

    public double[] Momentum { get; } = new double[dimension];

    public double LogDensity { get => logDensity; set => logDensity = value; }

    /// <summary>The Hamiltonian, or +∞ wherever the density or the momentum is not finite.</summary>
    public double Energy()
    {
        double energy = (TensorPrimitives.SumOfSquares<double>(Momentum) / 2) - LogDensity;
        return double.IsFinite(energy) ? energy : double.PositiveInfinity;
    }

    public void DrawMomentum(RandomStream random)
    {
        foreach (ref double component in Momentum.AsSpan())
        {
            component = random.NextNormal();
        }
    }

    public void CopyFrom(PhasePoint other)
    {
        other.Position.AsSpan().CopyTo(Position);
        other.Gradient.AsSpan().CopyTo(Gradient);
        other.Momentum.AsSpan().CopyTo(Momentum);
        LogDensity = other.LogDensity;
    }

    /// <summary>Leaves out the momentum, which every transition draws afresh.</summary>
    public void Exchange(StateExchange state)
    {
        state.Value(ref logDensity);
        state.Values(Position);
        state.Values(Gradient);
    }
}
