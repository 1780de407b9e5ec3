using BayesianClosure.Inference.Hmc;
using static BayesianClosure.TorchTests.Examples;

namespace BayesianClosure.TorchTests;

public class FitTests
{
    private static readonly Trajectory Observed = Truth.Slice(0, 400).Observe(noise: 0.01, seed: 1);

    [Fact]
    public void A_module_of_your_own_learns_the_missing_term()
    {
        var closure = new TorchClosure("gelu 32", shape => nn.Sequential(
            nn.Linear(shape.Inputs, 32),
            nn.GELU(),
            nn.Linear(32, shape.Variables)));
        var recipe =
            new PaperRecipe { OneStepIterations = 150, RolloutIterations = 10, BatchSize = 64, LearningRate = 0.02 };
        var options = new FitOptions
        {
            Closure = closure,
            Lags = [0, 2],
            Recipe = recipe,
            SamplePosterior = false,
        };
        Lorenz96Run run = new TwoScaleLorenz96 { Sites = Sites, SpinUp = 5 }.Simulate(30, seed: 2);

        ClosureModel model = ClosureModel.Fit(run.Slow.Slice(0, 2500), Ring, options);

        double[] found = model.EvaluateClosure(run.Slow.Slice(2500, 500), members: 1).Mean().Values.ToArray();
        double[] truth = run.Coupling.Slice(2502, 498).Values.ToArray();
        double mean = truth.Average(), variance = truth.Average(value => Math.Pow(value - mean, 2));
        found.Zip(truth, (left, right) => Math.Pow(left - right, 2)).Average().Should().BeLessThan(variance / 2);
    }

    [Fact]
    public void An_LSTM_samples_saves_loads_forecasts_and_runs_in_a_host()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("lstm.bcm");
        ClosureModel model = ClosureModel.Fit(Observed, Ring, Brief(TorchClosure.Lstm(2)) with
        {
            SamplePosterior = true,
            Sampler = new HmcSampler { LeapfrogSteps = 1 },
            Chains = 1,
            Warmup = 10,
            Draws = 10,
        });
        var weightsAlone = new ForecastOptions { Steps = 5, Members = 8, Sources = Uncertainty.Weights };

        model.Save(path);
        ClosureModel loaded = ClosureModel.Load(path, closure: TorchClosure.Lstm(2));

        EnsembleForecast forecast = loaded.Forecast(Observed, weightsAlone);
        forecast.FailedMembers.Should().Be(0);
        forecast.Variance()[4, 0].Should().BeGreaterThan(1e-12);
        Values(forecast).Should().Equal(Values(model.Forecast(Observed, weightsAlone)));
        HostTendency(loaded).ShouldMatch(HostTendency(model), tolerance: 0);
        FluentActions.Invoking(() => ClosureModel.Load(path))
            .Should().Throw<ArgumentException>().WithMessage("*'torch lstm 2'*");
        FluentActions.Invoking(() => ClosureModel.Load(path, closure: TorchClosure.Lstm(3)))
            .Should().Throw<ArgumentException>();
    }

    [Fact]
    public void A_seed_fixes_the_result_on_any_number_of_threads()
    {
        static double[] Run(int threads, long seed)
        {
            FitOptions options =
                Brief(TorchClosure.Mlp(3) with { BatchSize = 8 }) with { Threads = threads, Seed = seed };
            return Values(ClosureModel.Fit(Observed, Ring, options)
                .Forecast(Observed, new ForecastOptions { Steps = 3, Members = 2, Threads = threads }));
        }

        double[] single = Run(threads: 1, seed: 1);

        Run(threads: 2, seed: 1).ShouldMatch(single, tolerance: 0);
        Run(threads: 2, seed: 2).Should().NotEqual(single);
    }

    private static FitOptions Brief(IClosure closure) => new()
    {
        Closure = closure,
        Lags = [0, 2],
        IsRing = true,
        Recipe = new FilterRecipe { Iterations = 6, SpreadFactor = 1, Shrinkage = 1, Horizon = 1 },
        SamplePosterior = false,
    };

    private static double[] Values(EnsembleForecast forecast) =>
        [.. forecast.Members.SelectMany(member => member.Values.ToArray())];

    private static double[] HostTendency(ClosureModel model)
    {
        using OnlineClosure member = model.CreateMember(seed: 7);
        double[] tendency = new double[Sites];
        for (int sample = 0; sample < 5; sample++)
        {
            member.Advance(Observed[sample], tendency);
        }

        return tendency;
    }
}
