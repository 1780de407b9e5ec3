namespace BayesianClosure.Inference.Tests;

/// <summary>Runs the examples of docs/sampling.md.</summary>
public sealed class ManualExampleTests
{
    private readonly Gaussian density = Gaussian.BadlyScaled(6);
    private readonly double[] start = [1, 1, 1, 1, 1, 1];

    [Fact]
    public void The_stiffest_directions_are_sampled_and_the_rest_held()
    {
        double[] mode = Mode.Find(density, start);
        Curvature curvature = Curvature.At(density, mode, step: 1e-5);
        var stiffest = new Subspace(density, mode, Enumerable.Range(0, 3).Select(i =>
            curvature.Direction(i).ToArray().Select(x => x / Math.Sqrt(curvature.Eigenvalues[i])).ToArray()));
        Posterior posterior = new NutsSampler { Metric = Metric.Unit }
            .Sample(stiffest, new double[3], new SamplingOptions { Warmup = 100 })
            .Map(density.Dimension, stiffest.Expand);

        posterior.Summarize().Parameters.Zip(density.Scales, (found, scale) => found.StandardDeviation / scale)
            .Should().Equal([1, 1, 1, 0, 0, 0], (found, wanted) => Math.Abs(found - wanted) < 0.1);
    }

    [Fact]
    public void A_checkpoint_keeps_one_file_a_chain()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("fit");

        var options = new SamplingOptions { Seed = 1, Checkpoint = new Checkpoint(path) { Key = "survey-2024" } };
        Posterior posterior = new NutsSampler().Sample(density, start, options);

        posterior.ShouldRecover(density);
        Directory.GetFiles(folder.Root).Select(Path.GetFileName)
            .Should().BeEquivalentTo("fit.chain0", "fit.chain1", "fit.chain2", "fit.chain3");
    }
}
