namespace BayesianClosure.Inference.Tests;

public sealed class AdamTests
{
    private static readonly AdamOptions Options = new() { Iterations = 200, LearningRate = 0.05 };

    [Theory]
    [InlineData(1, null)]
    [InlineData(13, null)]
    [InlineData(64, 0.5)]
    public void The_vector_update_agrees_with_the_textbook_loop(int dimension, double? limit)
    {
        var objective = new NoisyBowl(dimension);
        double[] x = new double[dimension], g = new double[dimension];
        double[] m = new double[dimension], v = new double[dimension];
        for (int t = 1; t <= Options.Iterations; t++)
        {
            objective.Evaluate(t - 1, x, g);
            double scale = Math.Min(1, (limit ?? double.PositiveInfinity) / Math.Sqrt(g.Sum(value => value * value)));
            for (int i = 0; i < dimension; i++)
            {
                m[i] = (0.9 * m[i]) + (0.1 * scale * g[i]);
                v[i] = (0.999 * v[i]) + (0.001 * Math.Pow(scale * g[i], 2));
                x[i] -= 0.05 * m[i] / (1 - Math.Pow(0.9, t)) / (Math.Sqrt(v[i] / (1 - Math.Pow(0.999, t))) + 1e-8);
            }
        }

        Adam.Minimize(objective, new double[dimension], Options with { MaxGradientNorm = limit })
            .Should().Equal(x, (found, wanted) => Math.Abs(found - wanted) < 1e-10);
    }

    [Fact]
    public void One_cycle_peaks_at_three_tenths_and_settles_in_the_minimum()
    {
        AdamOptions options = Options with { Iterations = 2001, Schedule = LearningRateSchedule.OneCycle };
        options.RateAt(0).Should().BeApproximately(0.05 / 25, 1e-12);
        options.RateAt(600).Should().BeApproximately(0.05, 1e-12);
        options.RateAt(2000).Should().BeLessThan(1e-6);
        Adam.Minimize(new NoisyBowl(5), new double[5], options).Should().OnlyContain(x => Math.Abs(x - 3) < 0.02);
    }

    [Fact]
    public void A_few_bad_minibatches_are_skipped()
    {
        var reports = new List<AdamProgress>();
        double[] result = Adam.Minimize(
            new NoisyBowl(3, i => i % 10 == 0), new double[3], Options, new Reporter<AdamProgress>(reports.Add));
        result.Should().OnlyContain(x => Math.Abs(x - 3) < 0.2);
        reports.Should().HaveCount(180).And.OnlyContain(report => double.IsFinite(report.Loss));
        reports[^1].Iteration.Should().Be(200);
    }

    [Theory]
    [InlineData(20, 200, "*50 iterations in a row, up to iteration 70*Lower the learning rate*")]
    [InlineData(0, 5, "*5 iterations in a row*")]
    public void Many_bad_minibatches_in_a_row_are_an_error(int firstBad, int iterations, string message) =>
        FluentActions.Invoking(() => Adam.Minimize(
                new NoisyBowl(3, i => i >= firstBad), new double[3], Options with { Iterations = iterations }))
            .Should().Throw<InvalidOperationException>().WithMessage(message);

    [Fact]
    public void An_iteration_allocates_nothing()
    {
        long[] allocated = new long[Options.Iterations + 1];
        var progress =
            new Reporter<AdamProgress>(at => allocated[at.Iteration] = GC.GetAllocatedBytesForCurrentThread());
        Adam.Minimize(new NoisyBowl(100), new double[100], Options, progress);
        allocated[^1].Should().Be(allocated[10]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_cancelled_or_crashed_run_resumes_to_the_same_result(bool isCancelled)
    {
        using var folder = new ScratchFolder();
        using var stop = new CancellationTokenSource();
        AdamOptions plain = Options with { Iterations = 30, Schedule = LearningRateSchedule.OneCycle };
        AdamOptions saved = plain with
        {
            Checkpoint = new(folder.PathOf("adam")) { Interval = TimeSpan.FromHours(isCancelled ? 1 : 0) },
        };
        Action interrupt = isCancelled ? stop.Cancel : () => throw new TimeoutException();
        var progress = new Reporter<AdamProgress>(at => (at.Iteration == 12 ? interrupt : null)?.Invoke());
        Record.Exception(() => Adam.Minimize(new NoisyBowl(7), new double[7], saved, progress, stop.Token))
            .Should().BeOfType(isCancelled ? typeof(OperationCanceledException) : typeof(TimeoutException));

        double[] unbroken = Adam.Minimize(new NoisyBowl(7), new double[7], plain);
        var objective = new NoisyBowl(7);
        Adam.Minimize(objective, new double[7], saved).Should().Equal(unbroken);
        Adam.Minimize(objective, new double[7], saved).Should().Equal(unbroken);
        objective.Calls.Should().Be(isCancelled ? 18 : 19);
    }

    [Fact]
    public void A_checkpoint_of_another_run_is_refused()
    {
        using var folder = new ScratchFolder();
        AdamOptions options = Options with { Checkpoint = new(folder.PathOf("adam")) { Key = "a=1\nb" } };
        Adam.Minimize(new NoisyBowl(2), [1, 2], options);
        Refused([1, 2], options with { LearningRate = 0.1 }, "*LearningRate is '0.05', but this run's is '0.1'*");
        Refused([1, 2], options with { Checkpoint = options.Checkpoint! with { Key = "a=1" } }, "*Key*");
        Refused([2, 1], options, "*Start*");
        Refused([1, 2, 3], options, "*Dimension*");

        static void Refused(double[] start, AdamOptions other, string message) =>
            FluentActions.Invoking(() => Adam.Minimize(new NoisyBowl(start.Length), start, other))
                .Should().Throw<InvalidDataException>().WithMessage(message);
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        var bowl = new NoisyBowl(2);
        Checks.Refuses(() => Adam.Minimize(bowl, [1], Options), "The start has 1 values, but there are 2*");
        Checks.Refuses(() => Adam.Minimize(bowl, [1, double.NaN], Options), "The start has NaN at index 1*");
        Checks.Refuses(() => Adam.Minimize(bowl, [1, 2], Options with { LearningRate = 0 }), "The learning rate is 0*");
    }

    /// <summary>Half the squared distance from (3, 3, …), seen through noise.</summary>
    private sealed class NoisyBowl(int dimension, Func<int, bool>? isBad = null) : IStochasticObjective
    {
        private readonly RandomStream random = new(0);

        public int Dimension => dimension;

        public int Calls { get; private set; }

        public double Evaluate(int iteration, ReadOnlySpan<double> position, Span<double> gradient)
        {
            Calls++;
            random.Restart(1, iteration);
            double loss = 0;
            for (int i = 0; i < dimension; i++)
            {
                gradient[i] = position[i] - 3 + (0.1 * random.NextNormal());
                loss += gradient[i] * gradient[i] / 2;
            }

            // Every other failure is in the gradient alone.
            bool fails = isBad?.Invoke(iteration) == true, inGradient = iteration % 20 < 10;
            gradient[0] = fails && inGradient ? double.PositiveInfinity : gradient[0];
            return fails && !inGradient ? double.NaN : loss;
        }
    }
}
