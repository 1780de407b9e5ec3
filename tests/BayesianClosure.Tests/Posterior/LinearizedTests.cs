namespace BayesianClosure.Tests;

public class LinearizedTests
{
    private static readonly Trajectory Record = KnownClosure.Ring.Simulate(600, seed: 1).Observe(0.03, seed: 2);

    private static readonly Lazy<ClosureModel> Polynomial =
        new(() => ClosureModel.Fit(Record, new Lorenz96(), FitOptions.Polynomial));

    [Fact]
    public void A_linearized_network_is_its_value_plus_its_adjoints_gradient_times_the_offset()
    {
        var closure = new MlpClosure();
        var shape = new ClosureShape(8, 2, 0, Grid.Ring(8));
        int count = closure.Blocks(shape).Sum(block => block.Count);
        (double[] anchor, double[] offset) = (Examples.Normals(count, 0.3, 1), Examples.Normals(count, 1, 2));
        (double[] inputs, double[] mix) = (Examples.Normals(shape.Inputs, 1, 3), Examples.Normals(8, 1, 4));
        (double Value, double[] Gradient) Run(IClosureEvaluator evaluator, double[] weights)
        {
            double[] outputs = new double[8], gradient = new double[count];
            evaluator.SetWeights(weights);
            evaluator.Forward(0, inputs, outputs);
            evaluator.Backward(0, mix, new double[inputs.Length]);
            evaluator.FlushGradient(gradient);
            return (outputs.Zip(mix, (a, b) => a * b).Sum(), gradient);
        }

        using IClosureEvaluator plain = closure.CreateEvaluator(shape, 1, 1);
        using var linearized = new LinearizedEvaluator(() => closure.CreateEvaluator(shape, 1, 1), anchor, shape, 1);
        (double value, double[] slopes) = Run(plain, anchor);
        (double moved, double[] movedSlopes) = Run(linearized, [.. anchor.Zip(offset, (a, b) => a + b)]);

        moved.Should().BeApproximately(value + slopes.Zip(offset, (a, b) => a * b).Sum(), 2e-3);
        Math.Abs(moved - value).Should().BeGreaterThan(0.5);
        movedSlopes.Should().Equal(slopes, (a, b) => Math.Abs(a - b) < 2e-3);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(3)]
    public void The_whitened_posterior_and_its_expansion_have_true_gradients(int coordinates)
    {
        using WhitenedPosterior exact = Whiten(coordinates);
        double[] point = Examples.Normals(exact.Dimension, 1, 5);

        Differences.WorstError(exact, point, 1e-4).Should().BeLessThan(1e-4);
        Differences.WorstError(new ExpandedPosterior(exact), point, 1e-4).Should().BeLessThan(1e-4);
    }

    [Fact]
    public void The_expansion_follows_the_exact_posterior_of_a_record_of_some_length()
    {
        using WhitenedPosterior exact = Whiten(coordinates: 4);
        var expanded = new ExpandedPosterior(exact);
        double[] gradient = new double[exact.Dimension], zero = new double[exact.Dimension];
        double Fall(ILogDensity density, double[] z) =>
            density.Evaluate(zero, gradient) - density.Evaluate(z, gradient);
        double[][] points = [.. Enumerable.Range(0, 20).Select(seed => Examples.Normals(exact.Dimension, 1, seed))];

        points.Average(z => Fall(exact, z)).Should().BeGreaterThan(2.5);
        points.Average(z => Math.Abs(Fall(expanded, z) - Fall(exact, z)))
            .Should().BeLessThan(0.2 * points.Average(z => Fall(exact, z)));
    }

    [Fact]
    public void Integrating_the_weights_out_gives_the_noise_back_one_degree_of_freedom_for_each()
    {
        using WhitenedPosterior exact = Whiten(coordinates: 4);
        var noise = FilterNoise.Of(exact.Posterior.Equation);

        var expansion = Expansion.Of(exact);

        // At the mode the slope by a common factor on both noises is 0, and that of −½ log det(curvature) is 4.
        expansion.PriorSlopes.Zip(expansion.LikelihoodSlopes, (prior, likelihood) => prior + likelihood).Index()
            .Where(slope => noise.IsLogSpread(exact.Coordinates.ParameterOf(4 + slope.Index)))
            .Sum(slope => slope.Item / exact.Coordinates.SpreadOf(4 + slope.Index))
            .Should().BeApproximately(4, 2);
        expansion.Reach.Should().Be(1);
    }

    [Fact]
    public void Draws_that_would_not_fit_a_white_record_are_moved_closer_to_the_mode_with_a_warning()
    {
        static Trajectory White(int seed) => new(Examples.Normals(300 * 8, 1, seed), 8, new TimeAxis(0, 1));
        var options = new FitOptions { IsRing = false, Chains = 1, Draws = 100 };

        ClosureModel model = ClosureModel.Fit(White(7), null, options);

        model.Report.Warnings.Should().ContainMatch("*closer to the mode*");
        Verification.Run([model], [White(8)], new() { Leads = [1, 10] })[0].Overall
            .Select(lead => lead.SpreadOverError.Value).Should().OnlyContain(ratio => ratio > 0.8 && ratio < 1.25);
    }

    [Fact]
    public void Weights_that_share_coordinates_all_vary_and_are_saved()
    {
        using var folder = new ScratchFolder();
        FitOptions options = Examples.Quick with
        {
            Closure = new MlpClosure { Hidden = [40, 40] },
            Lags = [0],
            IsRing = true,
            Recipe = new FilterRecipe { Iterations = 100, Shrinkage = 0.1, SpreadFactor = 1 },
        };
        ClosureModel model = ClosureModel.Fit(Record.Slice(0, 60), new Lorenz96(), options);
        double[] first = new double[model.Equation.ParameterCount], second = new double[first.Length];

        model.Save(folder.PathOf("model.bcm"));
        model.Contents.Parameters.Fill(0, first);
        model.Contents.Parameters.Fill(25, second);

        model.Report.DrawNames.Should().HaveCount(1504).And.Contain(["observation_noise", "direction[1500]"]);
        first.Zip(second).Should().OnlyContain(pair => pair.First != pair.Second);
        ClosureModel.Load(folder.PathOf("model.bcm")).Forecast(Record, 3, 4).AllValues()
            .Should().Equal(model.Forecast(Record, 3, 4).AllValues());
    }

    private static WhitenedPosterior Whiten(int coordinates)
    {
        using var posterior = new FilterPosterior(Polynomial.Value.Equation, [new(Record)], new() { Threads = 1 });
        double[] trained = Polynomial.Value.Contents.Parameters.Optimum;
        var shared = new SharedWeights(posterior, trained, coordinates);
        var information = new FisherInformation(posterior);
        WhitenedPosterior At(double[] centre) =>
            new(posterior, shared, centre, information.Factor(shared, centre, 1, _ => { }, default), threads: 1);
        using WhitenedPosterior first = At(trained);
        return At(first.ParametersAt(Mode.Find(first, new double[first.Dimension], maxIterations: 40)));
    }
}
