using BayesianClosure.Inference;
using BayesianClosure.Inference.Hmc;
using BayesianClosure.Inference.Tests.Models;
using BenchmarkDotNet.Attributes;

namespace BayesianClosure.Benchmarks.Sampling;

/// <summary>One operation is one leapfrog step on a Gaussian, whose gradient costs next to nothing.</summary>
[MemoryDiagnoser]
public class LeapfrogBenchmarks
{
    private const int StepsADraw = 100, Draws = 10;

    private static readonly SamplingOptions Options =
        new() { Chains = 1, Threads = 1, Warmup = 0, Draws = Draws, Thin = Draws };

    private static readonly HmcSampler Sampler = new() { StepSize = 1e-3, LeapfrogSteps = StepsADraw };

    private Gaussian density = null!;
    private double[] start = [];

    /// <summary>The largest is the paper's posterior.</summary>
    [Params(100, 10_000, 665_610)]
    public int Dimension { get; set; }

    [GlobalSetup]
    public void Setup() => (density, start) = (Gaussian.Standard(Dimension), new double[Dimension]);

    [Benchmark(OperationsPerInvoke = StepsADraw * Draws)]
    public Posterior Leapfrog() => Sampler.Sample(density, start, Options);
}
