using MathNet.Numerics.Distributions;

namespace BayesianClosure.Inference.Tests;

public sealed class PriorTests
{
    [Theory]
    [InlineData(0.3, 1, 1)]
    [InlineData(4, 2.5, 0.7)]
    public void Normal_and_gamma_match_their_distributions(double x, double first, double second)
    {
        Priors.Normal(x, first, second, out _).Should().BeApproximately(Normal.PDFLn(first, second, x), 1e-12);
        Priors.Gamma(x, first, second, out _).Should().BeApproximately(Gamma.PDFLn(first, second, x), 1e-12);
        new Density(2, (at, slope) =>
                Priors.Normal(at[0], first, second, out slope[0]) + Priors.Gamma(at[1], first, second, out slope[1]))
            .ShouldMatchFiniteDifferences([x, x]);
    }

    [Fact]
    public void Gamma_has_no_mass_below_zero() => Priors.Gamma(-1, 1, 1, out _).Should().Be(double.NegativeInfinity);

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    [InlineData(37)]
    public void Laplace_matches_its_distribution_and_adds_to_the_gradient(int count)
    {
        double[] weights = [0, .. Checks.Normals(count - 2, seed: 1), 0];
        Priors.Laplace(weights, 0.4, new double[count], out _)
            .Should().BeApproximately(weights.Sum(weight => Laplace.PDFLn(0, Math.Exp(-0.4), weight)), 1e-10);
        new Density(count + 1, (at, slope) =>
        {
            slope.Fill(2);
            return (2 * at[..count].ToArray().Sum())
                + Priors.Laplace(at[..count], at[count], slope[..count], out slope[count]);
        }).ShouldMatchFiniteDifferences([.. weights, 0.4]);
    }
}
