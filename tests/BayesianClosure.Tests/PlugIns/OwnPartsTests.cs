using System.Numerics.Tensors;
using static BayesianClosure.Tests.PlugIns.Systems;

namespace BayesianClosure.Tests.PlugIns;

public class OwnPartsTests
{
    private readonly Trajectory observed = Swinging(samples: 2000, seed: 1);
    private readonly IResolvedModel physics = Pendulum;
    private readonly FitOptions options = Quick;

    [Fact]
    public void A_closure_from_a_function_is_fitted_and_must_be_passed_to_load()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("drag.bcm");

        IClosure drag = Closure.From("drag", shape => 3, (inputs, weights, outputs) =>
        {
            double speed = inputs[1];
            outputs[1] = weights[0] + weights[1] * speed + weights[2] * speed * Math.Abs(speed);
        });
        ClosureModel model = ClosureModel.Fit(observed, physics, options with { Closure = drag });

        Friction(model).Should().BeApproximately(-2, 0.8);
        model.Save(path);
        Friction(ClosureModel.Load(path, physics, drag)).Should().Be(Friction(model));
        FluentActions.Invoking(() => ClosureModel.Load(path, physics))
            .Should().Throw<ArgumentException>().WithMessage("*'drag'*");
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(1, false)]
    public void The_check_tells_a_right_closure_adjoint_from_a_wrong_one(double factor, bool isRight)
    {
        IClosure square = Closure.From(
            "square",
            shape => 1,
            (inputs, weights, outputs) => outputs[0] = weights[0] * inputs[0] * inputs[0],
            (inputs, weights, outputAdjoint, inputAdjoint, weightAdjoint) =>
            {
                inputAdjoint[0] += factor * weights[0] * inputs[0] * outputAdjoint[0];
                weightAdjoint[0] += inputs[0] * inputs[0] * outputAdjoint[0];
            });

        GradientCheck.Of(square, new ClosureShape(Variables: 1, Lags: 1)).Passed.Should().Be(isRight);
    }

    [Fact]
    public void A_closure_from_the_interface_is_checked_and_fitted()
    {
        GradientCheck check = GradientCheck.Of(new Damping(), new ClosureShape(Variables: 2, Lags: 3));

        check.Passed.Should().BeTrue(check.Worst);
        Friction(ClosureModel.Fit(observed, physics, options with { Closure = new Damping() }))
            .Should().BeApproximately(-2, 0.8);
    }

    [Fact]
    public void An_own_sampler_finds_the_posterior_that_the_default_finds()
    {
        Trajectory record = Reservoir(samples: 200, seed: 1);
        IClosure linear = Closure.From("linear", shape => shape.Inputs + 1, (inputs, weights, outputs) =>
            outputs[0] = weights[^1] + TensorPrimitives.Dot(inputs, weights[..^1]));
        FitOptions sampled = options with
        {
            Closure = linear,
            Inputs = ["rain"],
            SeasonPeriod = 12,
            SamplePosterior = true,
            Chains = 2,
            Warmup = 50,
            Draws = 100,
        };
        static ParameterSummary Rain(ClosureModel model) =>
            model.Report.Diagnostics!.Parameters.Single(parameter => parameter.Name == "weight[1]");

        ClosureModel own = ClosureModel.Fit(record, null, sampled with { Sampler = new RandomWalk(), Draws = 1500 });

        ParameterSummary expected = Rain(ClosureModel.Fit(record, null, sampled));
        own.Report.Draws!.Chains[0].Transitions.Should().OnlyContain(transition => transition == default);
        Rain(own).Mean.Should().BeApproximately(expected.Mean, 0.6 * expected.StandardDeviation);
        (Rain(own).StandardDeviation / expected.StandardDeviation).Should().BeInRange(0.6, 1.5);
    }

    [Fact]
    public void An_own_forecaster_is_scored_on_the_same_starts()
    {
        ClosureModel model = ClosureModel.Fit(observed, physics, options with { Closure = new Damping() });
        Trajectory unseen = Swinging(samples: 1000, seed: 2);

        IReadOnlyDictionary<string, VerificationResult> results = model.Verify(
            [unseen],
            new VerificationOptions { Leads = [5, 10], MaxStarts = 100 },
            new Dictionary<string, IEnsembleForecaster> { ["frozen"] = new Frozen() });

        results["frozen"].Overall[1].Rmse.Value.Should().BeApproximately(
            results["persistence"].Overall[1].Rmse.Value, 1e-12)
            .And.BeGreaterThan(results["model"].Overall[1].Rmse.Value);
    }

    /// <summary>
    /// Random-walk Metropolis. The fit has whitened the density, so one step size suits all directions.
    /// </summary>
    private sealed class RandomWalk : IPosteriorSampler
    {
        public Posterior Sample(
            ILogDensity density,
            ReadOnlySpan<double> start,
            SamplingOptions options,
            IProgress<SamplingProgress>? progress = null,
            CancellationToken cancellation = default)
        {
            var normal = new MathNet.Numerics.Distributions.Normal(0, 1, new Random((int)options.Seed));
            double[] here = start.ToArray(), gradient = new double[here.Length];
            double height = density.Evaluate(here, gradient), step = 2 / Math.Sqrt(here.Length);
            var draws = new List<double>();
            for (int draw = -options.Warmup; draw < options.Chains * options.Draws; draw++)
            {
                double[] there = [.. here.Select(value => value + step * normal.Sample())];
                double proposed = density.Evaluate(there, gradient);
                if (Math.Log(normal.RandomSource.NextDouble()) < proposed - height)
                {
                    (here, height) = (there, proposed);
                }

                draws.AddRange(draw >= 0 ? here : []);
            }

            return new(draws.Chunk(options.Draws * here.Length).Select(chain => new Chain(here.Length, chain)));
        }
    }

    /// <summary>Every member keeps the last state.</summary>
    private sealed class Frozen : IEnsembleForecaster
    {
        public int HistoryLength => 1;

        public IReadOnlyList<EnsembleForecast> Forecast(
            IReadOnlyList<Trajectory> histories,
            ForecastOptions options,
            IProgress<double>? progress = null,
            CancellationToken cancellation = default) => [.. histories.Select(history =>
            {
                double[] values = [.. Enumerable.Repeat(history[history.Length - 1].ToArray(), options.Steps)
                    .SelectMany(state => state)];
                var time = new TimeAxis(history.Time[history.Length], history.Time.Step, history.Time.Scale);
                return new EnsembleForecast(
                    Enumerable.Repeat(new Trajectory(values, history.Dimension, time, history.Names), options.Members));
            })];
    }
}
