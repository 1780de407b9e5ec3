using MathNet.Numerics.Distributions;

namespace BayesianClosure.Inference.Tests;

public sealed class KernelTests
{
    /// <summary>
    /// Exact draws must still be exact after a transition. The step is so coarse that any flaw in how a point is
    /// chosen or accepted shows, and the draws are independent, so the Kolmogorov–Smirnov test applies as it is.
    /// </summary>
    [Theory]
    [InlineData(true, 1.1)]
    [InlineData(true, 0.4)]
    [InlineData(false, 0.9)]
    public void A_transition_leaves_a_skewed_distribution_unchanged(bool isNuts, double step)
    {
        const int Count = 100_000;
        var logGamma = new Density(1, (x, slope) =>
        {
            slope[0] = 2 - Math.Exp(x[0]);
            return (2 * x[0]) - Math.Exp(x[0]);
        });
        var hamiltonian = new Hamiltonian(logGamma, new DiagonalWhitening(1));
        IKernel kernel = isNuts ? new NutsKernel(hamiltonian, 6) : new HmcKernel(hamiltonian, 3, stepJitter: 0.2);
        var random = new RandomStream(1);
        var point = new PhasePoint(1);
        double[] levels = new double[Count];
        int moved = 0;
        for (int i = 0; i < Count; i++)
        {
            double before = point.Position[0] = Math.Log(-Math.Log(random.NextDouble() * random.NextDouble()));
            hamiltonian.Evaluate(point);
            for (int repeat = 0; repeat < 3; repeat++)
            {
                kernel.Advance(point, step, isScouting: false, random);
            }

            moved += point.Position[0] == before ? 0 : 1;
            levels[i] = Gamma.CDF(2, 1, Math.Exp(point.Position[0]));
        }

        moved.Should().BeGreaterThan(Count / 2);
        levels.Order().Select((level, i) => Math.Abs(level - ((i + 0.5) / Count))).Max()
            .Should().BeLessThan(1.95 / Math.Sqrt(Count));
    }

    [Fact]
    public void No_step_size_lets_a_trajectory_run_on_past_a_full_period()
    {
        var hamiltonian = new Hamiltonian(Gaussian.Standard(200), new DiagonalWhitening(200));
        var kernel = new NutsKernel(hamiltonian, 10);
        var random = new RandomStream(1);
        var point = new PhasePoint(200);
        Checks.Normals(200, seed: 2).CopyTo(point.Position, 0);
        hamiltonian.Evaluate(point);
        for (double step = 0.09; step < 0.5; step += 0.001)
        {
            (kernel.Advance(point, step, isScouting: false, random).LeapfrogSteps * step)
                .Should().BeInRange(0.8 * Math.PI, 2.5 * Math.PI);
        }
    }
}
