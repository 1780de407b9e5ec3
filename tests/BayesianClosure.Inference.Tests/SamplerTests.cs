namespace BayesianClosure.Inference.Tests;

public sealed class SamplerTests
{
    private static readonly Gaussian Target = Gaussian.BadlyScaled(9, correlation: 0.3);
    private static readonly SamplingOptions Short = new() { Warmup = 60, Draws = 60, Seed = 3 };

    public static TheoryData<string> Kinds => ["nuts", "dense", "hmc"];

    internal static IPosteriorSampler SamplerOf(string kind) => kind switch
    {
        "nuts" => new NutsSampler(),
        "dense" => new NutsSampler { Metric = Metric.AdaptedDense },
        "mode" => new NutsSampler { Metric = Metric.AtMode() },
        _ => new HmcSampler(),
    };

    [Fact]
    public void Hmc_recovers_a_gaussian_with_an_adapted_step() =>
        new HmcSampler().Sample(Target, new double[9], new() { Draws = 3000 }).ShouldRecover(Target);

    [Fact]
    public void Hmc_recovers_a_gaussian_with_exactly_the_given_step()
    {
        Gaussian gaussian = Gaussian.BadlyScaled(9);
        var sampler = new HmcSampler { StepSize = 0.4, LeapfrogSteps = 4, Metric = Metric.FromScales(gaussian.Scales) };
        Posterior posterior = sampler.Sample(gaussian, new double[9], new() { Warmup = 50 });
        posterior.ShouldRecover(gaussian);
        posterior.Chains[0].Transitions.Should().OnlyContain(draw => draw.StepSize == 0.4 && draw.LeapfrogSteps == 4);
    }

    [Fact]
    public void An_unstable_step_is_rejected_and_counted_between_thinned_draws()
    {
        var options = new SamplingOptions { Chains = 1, Warmup = 0, Draws = 50, Thin = 8, StartSpread = 0 };
        Posterior posterior = new HmcSampler { StepSize = 100 }.Sample(Gaussian.Standard(2), [1, 2], options);
        posterior.Chains[0].Length.Should().Be(6);
        posterior.Chains[0][5].ToArray().Should().Equal(1, 2);
        posterior.Summarize().Divergences.Should().Be(50);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_chain_depends_on_its_seed_and_index_alone(string kind)
    {
        Posterior all = Sample(Short with { Threads = 1 });
        Sample(Short with { Threads = 2 }).ShouldEqual(all);
        Sample(Short with { FirstChain = 1, Chains = 2, Threads = 5 }).ShouldEqual(new(all.Chains.Skip(1).Take(2)));
        all.Chains.Concat(Sample(Short with { Seed = 4 }).Chains).Select(chain => chain[0][0])
            .Should().OnlyHaveUniqueItems();

        Posterior Sample(SamplingOptions options) => SamplerOf(kind).Sample(Target, new double[9], options);
    }

    [Fact]
    public void Starts_spread_in_units_of_the_metric()
    {
        var barelyMoving = new HmcSampler { StepSize = 1e-9, Metric = Metric.FromScales(Target.Scales) };
        PosteriorSummary starts = barelyMoving
            .Sample(Target, new double[9], new() { Chains = 1000, Warmup = 0, Draws = 1, StartSpread = 2 }).Summarize();
        starts.Parameters.Zip(Target.Scales, (parameter, scale) => parameter.StandardDeviation / scale)
            .Should().OnlyContain(spread => Math.Abs(spread - 2) < 0.2);
    }

    [Fact]
    public void Spare_threads_go_to_the_forks()
    {
        var density = new ForkCounter(1);
        new NutsSampler().Sample(density, [0], Short with { Chains = 2, Threads = 5 });
        density.Threads.Should().BeEquivalentTo([5, 3, 2]);
        density.Disposed.Should().Be(3);
    }

    [Fact]
    public void Thinned_and_streamed_draws_are_those_of_the_full_run()
    {
        Posterior full = new NutsSampler().Sample(Target, new double[9], Short);
        Posterior thinned = new NutsSampler().Sample(Target, new double[9], Short with { Thin = 7 });
        var seen = new List<(int, int)>();
        var sink = new DrawSink((chain, draw, position) =>
        {
            seen.Add((chain, draw));
            Assert.Equal(full.Chains[chain][(7 * draw) + 6], position);
            Assert.Equal(thinned.Chains[chain][draw], position);
        });
        Posterior streamed = new NutsSampler().Sample(Target, new double[9], Short with { Thin = 7, Sink = sink });

        seen.Should().HaveCount(4 * 8).And.OnlyHaveUniqueItems();
        streamed.Chains[0].Length.Should().Be(0);
        streamed.Chains[0].Statistics.Should().Be(full.Chains[0].Statistics).And.Be(thinned.Chains[0].Statistics);
    }

    [Fact]
    public void Progress_rises_to_the_total_and_every_gradient_is_counted()
    {
        int calls = 0;
        var counted = new Density(9, (x, slope) => Target.Evaluate(x, slope) + (0 * Interlocked.Increment(ref calls)));
        var reports = new List<SamplingProgress>();
        Posterior posterior = new NutsSampler()
            .Sample(counted, new double[9], Short with { Draws = 1111 }, new Reporter<SamplingProgress>(reports.Add));
        reports.Select(report => report.Completed).Should().BeInAscendingOrder();
        reports[^1].Should().Be(new SamplingProgress(4 * 1171, 4 * 1171, posterior.Summarize().Divergences));
        posterior.Chains.Sum(chain => chain.Statistics.Gradients + chain.Statistics.WarmupGradients)
            .Should().Be(calls - 1);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_transition_allocates_nothing(string kind)
    {
        long[] allocated = new long[561];
        SamplerOf(kind).Sample(
            Target,
            new double[9],
            Short with { Chains = 1, Draws = 500 },
            new Reporter<SamplingProgress>(at => allocated[at.Completed] = GC.GetAllocatedBytesForCurrentThread()));
        allocated[559].Should().Be(allocated[70]);
    }

    [Fact]
    public void Streaming_takes_no_more_memory_for_more_draws()
    {
        Allocated(100);
        Allocated(20_000).Should().BeLessThan(Allocated(100) + 10_000);

        static long Allocated(int draws) => AllocatedBy(() => new NutsSampler().Sample(
            Target, new double[9], Short with { Chains = 1, Draws = draws, Sink = new DrawSink((_, _, _) => { }) }));
    }

    [Fact]
    public void Hmc_on_the_papers_networks_needs_ten_vectors()
    {
        const int Dimension = 665_610;
        (Gaussian gaussian, double[] start) = (Gaussian.Standard(Dimension), new double[Dimension]);
        double moved = 0;
        var sink = new DrawSink((_, _, position) => moved = position[^1]);
        var options = new SamplingOptions { Chains = 1, Warmup = 0, Draws = 2, StartSpread = 0, Sink = sink };
        AllocatedBy(() => new HmcSampler { StepSize = 1e-4 }.Sample(gaussian, start, options))
            .Should().BeLessThan(10 * Dimension * sizeof(double));
        moved.Should().NotBe(0);
        Checks.Refuses(() => new HmcSampler().Sample(gaussian, start, new() { Draws = 4000 }), "*85.2 GB*Thin*Sink*");
    }

    [Fact]
    public void Bad_options_are_named()
    {
        Refused(new NutsSampler(), new() { Chains = 0 }, "The number of chains is 0*");
        Refused(new NutsSampler(), new() { Draws = 5, Thin = 6 }, "The thinning is 6*between 1 and 5*");
        Refused(new NutsSampler(), new() { Threads = 0 }, "The number of threads is 0*");
        Refused(new NutsSampler(), new() { StartSpread = double.NaN }, "The spread of the starts is NaN*");
        Refused(new NutsSampler(), new() { Checkpoint = new("") }, "The checkpoint's path is empty*");
        Refused(new NutsSampler { TargetAcceptance = 1 }, new(), "The target acceptance is 1*");
        Refused(new NutsSampler { MaxTreeDepth = 0 }, new(), "The largest tree depth is 0*");
        Refused(new HmcSampler { StepSize = -1 }, new(), "The step size is -1*");

        static void Refused(IPosteriorSampler sampler, SamplingOptions options, string message) =>
            Checks.Refuses(() => sampler.Sample(Target, new double[9], options), message);
    }

    private static long AllocatedBy(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
