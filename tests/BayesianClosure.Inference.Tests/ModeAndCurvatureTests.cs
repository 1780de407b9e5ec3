namespace BayesianClosure.Inference.Tests;

public sealed class ModeAndCurvatureTests
{
    [Fact]
    public void The_mode_of_the_rosenbrock_valley_is_found()
    {
        var valley = new Density(2, (x, slope) =>
        {
            double gap = x[1] - (x[0] * x[0]);
            (slope[0], slope[1]) = ((400 * gap * x[0]) + (2 * (1 - x[0])), -200 * gap);
            return (-100 * gap * gap) - Math.Pow(1 - x[0], 2);
        });
        Mode.Find(valley, [-1.2, 1], maxIterations: 60).Should().OnlyContain(x => Math.Abs(x - 1) < 1e-6);
        Mode.Find(valley, [1, 1]).Should().Equal(1, 1);
    }

    [Fact]
    public void Float32_rounding_ends_the_search_near_the_mode()
    {
        var gaussian = new Gaussian([.. Enumerable.Range(1, 30).Select(i => 0.003 * i)], correlation: 0.9);
        int calls = 0;
        var rounded = new Density(30, (x, slope) =>
        {
            calls++;
            double[] shifted = [.. x.ToArray().Select(value => (double)((float)value - 1))];
            return (float)(gaussian.Evaluate(shifted, slope) + 50_000);
        });
        double[] mode = Mode.Find(rounded, new double[30], maxIterations: 100_000);
        gaussian.Evaluate([.. mode.Select(x => x - 1)], new double[30]).Should().BeGreaterThan(-0.1);
        calls.Should().BeLessThan(2000);
    }

    [Fact]
    public void The_search_steps_back_from_points_without_density()
    {
        var gamma = new Density(1, (x, slope) => Priors.Gamma(x[0], 3, 100, out slope[0]));
        Mode.Find(gamma, [0.5])[0].Should().BeApproximately(0.02, 1e-7);

        var cliff = new Density(1, (x, slope) => x[0] < 2 ? x[0] * (slope[0] = 1) : double.NaN);
        Mode.Find(cliff, [0])[0].Should().BeInRange(1.999, 2);
    }

    [Fact]
    public void The_curvature_of_a_gaussian_inverts_its_covariance()
    {
        var gaussian = new Gaussian([0.5, 1, 2, 4, 8], correlation: 0.7);
        Curvature curvature = Curvature.At(gaussian, [1, 2, 3, 4, 5], step: 1e-3, threads: 2);
        curvature.Eigenvalues.Should().BeInDescendingOrder()
            .And.Equal(Curvature.At(gaussian, [1, 2, 3, 4, 5], step: 1e-3, threads: 1).Eigenvalues);
        for (int i = 0; i < 5; i++)
        {
            for (int j = 0; j < 5; j++)
            {
                Enumerable.Range(0, 5)
                    .Sum(k => curvature.Direction(k)[i] * curvature.Direction(k)[j] / curvature.Eigenvalues[k])
                    .Should().BeApproximately(gaussian.Covariance()[i, j], 1e-7);
            }
        }
    }

    [Fact]
    public void A_difference_that_leaves_the_support_is_named()
    {
        var gamma = new Density(1, (x, slope) => Priors.Gamma(x[0], 3, 1, out slope[0]));
        Checks.Refuses(() => Curvature.At(gamma, [0.01], step: 0.1), "*parameter 0 moves by -0.1*smaller step*");
    }

    [Fact]
    public void Both_can_be_cancelled()
    {
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => Mode.Find(Gaussian.Standard(1), [1], 10, cancelled));
        Assert.Throws<OperationCanceledException>(() => Curvature.At(Gaussian.Standard(1), [1], 0.1, 1, cancelled));
    }
}
