using MathNet.Numerics.Distributions;

namespace BayesianClosure.Tests;

public class TrajectoryTests
{
    private static readonly Trajectory Small =
        new(new double[,] { { 1, 10 }, { 2, double.NaN }, { 6, 30 } }, step: 0.1, ["a", "b"]);

    [Fact]
    public void Slices_and_selections_keep_times_and_names()
    {
        Trajectory part = Small.Slice(1, 2).Select("b", "a");

        part.Values.ToArray().Should().Equal(double.NaN, 2, 30, 6);
        part.Time.Start.Should().Be(0.1);
        part.Names.Should().Equal("b", "a");
    }

    [Theory]
    [InlineData(0.3 - 0.1, 3)]
    [InlineData(0.19, 2)]
    [InlineData(1e300, 3)]
    public void Until_includes_its_time_in_spite_of_rounding(double time, int length) =>
        Small.Until(time).Length.Should().Be(length);

    [Fact]
    public void A_summary_leaves_out_missing_values() =>
        Trajectory.Summarize(Small)[1]
            .Should().BeEquivalentTo(new { Mean = 20, StandardDeviation = 10, Missing = 1, Maximum = 30 });

    [Fact]
    public void Bad_records_are_refused_with_their_cause()
    {
        static void Refuse(Func<object> make, string message) =>
            make.Should().Throw<ArgumentException>().WithMessage(message);

        Refuse(() => new Trajectory([1, 2, 3], 2, new(0, 1)), "*3 values*2 variables*");
        Refuse(
            () => new Trajectory([1, 2, 3, double.PositiveInfinity], 2, new(0, 1)),
            "'x2' is infinite at sample 1*NaN*");
        Refuse(() => new Trajectory([1, 2], 2, new(0, 1), ["a", "a"]), "*'a' stands twice*");
        Refuse(() => new TimeAxis(0, -1), "*step is -1*above 0*");
        Refuse(() => Small.Select("c"), "*no variable 'c'*a, b*");
    }

    [Fact]
    public void Observations_have_the_noise_spacing_and_losses_asked_for()
    {
        Trajectory observed = Examples.Clean.Observe(noise: 0.1, seed: 1, every: 2, missing: 0.2);

        var error = VariableSummary.Of(
            "error", observed.Map((value, n, k) => value - Examples.Clean[2 * n, k]).Values.ToArray());
        observed.Time.Step.Should().Be(0.02);
        error.StandardDeviation.Should().BeApproximately(0.365, 0.015);
        ((double)error.Missing / observed.Values.Length).Should().BeApproximately(0.2, 0.015);
    }

    [Fact]
    public void Normal_variates_follow_the_normal_distribution_into_its_tails()
    {
        double[] values = Examples.Normals(1_000_000, 1, seed: 5);

        foreach (double edge in new[] { -3.9, -3, -2, -1, -0.2, 0, 0.5, 1.5, 2.5, 3.7 })
        {
            double expected = Normal.CDF(0, 1, edge);
            ((double)values.Count(value => value < edge) / values.Length)
                .Should().BeApproximately(expected, 4 * Math.Sqrt(expected * (1 - expected) / values.Length));
        }
    }
}
