namespace BayesianClosure.Inference.Tests;

public sealed class SubspaceTests
{
    private static readonly Gaussian Correlated = new([1, 1, 1], correlation: 0.8);

    [Fact]
    public void Directions_combine_linearly()
    {
        var subspace = new Subspace(Correlated, [1, 2, 3], [[1, 0, -1], [0, 2, 0]]);
        double[] position = new double[3];
        subspace.Expand([0.5, -2], position);
        position.Should().Equal(1.5, -2, 2.5);
        subspace.Evaluate([0.5, -2], new double[2]).Should().Be(Correlated.Evaluate(position, new double[3]));
        subspace.ShouldMatchFiniteDifferences([0.5, -2]);
    }

    [Fact]
    public void Sampling_a_coordinate_gives_its_conditional_distribution()
    {
        var subspace = Subspace.OfCoordinates(Correlated, [5, 2, 1], [2]);
        PosteriorSummary summary = new NutsSampler().Sample(subspace, [0], new()).Map(3, subspace.Expand).Summarize();
        summary.Parameters[2].Mean.Should().BeApproximately(0.8 * 2, 4 * summary.Parameters[2].Mcse);
        summary.Parameters[2].StandardDeviation.Should().BeApproximately(0.6, 0.05);
        summary.Parameters[0].Mean.Should().Be(5);
        summary.Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Forks_reach_the_wrapped_density_and_are_disposed()
    {
        var inner = new ForkCounter(2);
        var wrapped = new BoundedDensity(Subspace.OfCoordinates(inner, [0, 0], [1]), Bounds.Positive);
        new NutsSampler().Sample(wrapped, [0], new() { Chains = 2, Threads = 4, Warmup = 10, Draws = 10 });
        inner.Threads.Should().Equal(4, 2, 2);
        inner.Disposed.Should().Be(3);
    }

    [Fact]
    public void Bad_directions_are_named()
    {
        Checks.Refuses(() => _ = new Subspace(Correlated, [0, 0, 0], [[1, 0]]), "Direction 0 has 2 values*");
        Checks.Refuses(() => _ = new Subspace(Correlated, [0, 0, 0], [[0, 0, 0]]), "Direction 0 is all zeros*");
        Checks.Refuses(() => Subspace.OfCoordinates(Correlated, [0, 0, 0], [1, 1]), "Coordinate 1 is listed twice*");
        Checks.Refuses(() => Subspace.OfCoordinates(Correlated, [0, 0, 0], [3]), "A coordinate is 3*");
        Checks.Refuses(() => Subspace.OfCoordinates(Correlated, [0, 0, 0], []), "The number of directions is 0*");
    }
}
