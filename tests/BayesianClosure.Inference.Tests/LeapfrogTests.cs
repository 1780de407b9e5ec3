using MathNet.Numerics.LinearAlgebra;

namespace BayesianClosure.Inference.Tests;

public sealed class LeapfrogTests
{
    private const int Dimension = 5;

    private static readonly Density Quartic = new(Dimension, (x, slope) =>
    {
        double squares = x.ToArray().Sum(value => value * value);
        for (int i = 0; i < Dimension; i++)
        {
            slope[i] = -squares * x[i];
        }

        return -squares * squares / 4;
    });

    private static readonly double[] Start = Checks.Normals(2 * Dimension, seed: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Stepping_back_returns_to_the_start(bool isDense) =>
        Flow(Flow(Start, isDense, 0.05, 20).State, isDense, -0.05, 20).State
            .Should().Equal(Start, (back, first) => Math.Abs(back - first) < 1e-11);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Halving_the_step_divides_the_energy_error_by_four(bool isDense) =>
        Math.Log2(Flow(Start, isDense, 0.01, 100).EnergyError / Flow(Start, isDense, 0.005, 200).EnergyError)
            .Should().BeApproximately(2, 0.05);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Volume_is_kept(bool isDense)
    {
        Matrix<double>.Build
            .Dense(Start.Length, Start.Length, (i, j) => (Nudged(j, 1e-6)[i] - Nudged(j, -1e-6)[i]) / 2e-6)
            .Determinant().Should().BeApproximately(1, 1e-6);

        double[] Nudged(int index, double by) =>
            Flow([.. Start.Select((value, i) => i == index ? value + by : value)], isDense, 0.1, 5).State;
    }

    private static (double[] State, double EnergyError) Flow(double[] state, bool isDense, double step, int steps)
    {
        Whitening whitening = isDense ? new DenseWhitening(Dimension) : new DiagonalWhitening(Dimension);
        Checks.Normals(whitening.Factor.Length, seed: 2).Select(value => value / 2).ToArray()
            .CopyTo(whitening.Factor, 0);
        var hamiltonian = new Hamiltonian(Quartic, whitening);
        var point = new PhasePoint(Dimension);
        state[..Dimension].CopyTo(point.Position, 0);
        state[Dimension..].CopyTo(point.Momentum, 0);
        hamiltonian.Evaluate(point);
        double energy = point.Energy();
        for (int i = 0; i < steps; i++)
        {
            hamiltonian.Leapfrog(point, step);
        }

        return ([.. point.Position, .. point.Momentum], point.Energy() - energy);
    }
}
