namespace BayesianClosure.Tests;

/// <summary>The 90% band of the closure, against a known one, on a run that the fit never saw.</summary>
public class CoverageTests
{
    [Theory]
    [InlineData(true, 2000)]
    [InlineData(true, 10_000)]
    [InlineData(false, 800)]
    [InlineData(false, 8000)]
    public void The_band_holds_a_known_closure_and_widens_away_from_the_training_states(bool isRing, int samples)
    {
        KnownClosure truth = isRing ? KnownClosure.Ring : KnownClosure.Oscillator;
        Trajectory record = truth.Simulate(samples, seed: 11).Observe(noise: 0.03, seed: 12);
        Trajectory unseen = truth.Simulate(1000, seed: 13);

        ClosureModel model = ClosureModel.Fit(record, truth.Physics, new() { Lags = [0] });

        (double coverage, double spread, _) = truth.Score(model, unseen);
        coverage.Should().BeInRange(0.8, 0.97);
        truth.Score(model, unseen.Map((value, _, _) => 3 * value)).Spread.Should().BeGreaterThan(1.5 * spread);
        model.Report.DrawNames.Should().HaveCount(model.Equation.ParameterCount);
        model.Report.Diagnostics!.MaxRHat.Should().BeLessThan(1.01);
    }

    [Fact]
    public void A_columns_band_holds_the_weak_terms_that_its_narrow_prior_has_switched_off()
    {
        KnownClosure truth = KnownClosure.Column;
        var options = new FitOptions { Lags = [0], Chains = 1, Warmup = 50, Draws = 100 };

        ClosureModel model = ClosureModel.Fit(truth.Simulate(3000, seed: 11), truth.Physics, options);

        truth.Score(model, truth.Simulate(1000, seed: 13)).Coverage.Should().BeInRange(0.8, 0.97);
    }

    [Theory]
    [InlineData(new[] { 5 })]
    [InlineData(new[] { 40, 6, 34 })]
    public void Spare_units_leave_the_closure_as_it_was_trained(int[] hidden)
    {
        Trajectory record = KnownClosure.Oscillator.Simulate(200, seed: 1);
        ClosureModel model = ClosureModel.Fit(record, null, Examples.Quick with
        {
            Closure = new MlpClosure { Hidden = hidden },
            Lags = [0, 2],
            SamplePosterior = false,
        });
        HybridEquation equation = model.Equation;
        double[] trained = Examples.Normals(equation.ParameterCount, 0.3, 2);
        double[] inputs = Examples.Normals(equation.Shape.Inputs, 1, 3);
        double[] Outputs(IClosureEvaluator evaluator, double[] weights)
        {
            double[] outputs = new double[2];
            evaluator.SetWeights(weights);
            evaluator.Forward(0, inputs, outputs);
            return outputs;
        }

        Linearization wider = SpareUnits.AddTo(new(equation, new(equation, 1), trained, trained[equation.Weights]));

        using IClosureEvaluator plain = equation.Closure.CreateEvaluator(equation.Shape, 1, 1);
        using var linearized = new LinearizedEvaluator(
            () => wider.Equation.Closure.CreateEvaluator(equation.Shape, 1, 1), wider.Anchor, equation.Shape, 1);
        Outputs(linearized, wider.Centre[wider.Equation.Weights])
            .Should().Equal(Outputs(plain, trained[equation.Weights]), (a, b) => Math.Abs(a - b) < 1e-3);
        wider.Centre.Length.Should().Be(wider.Equation.ParameterCount).And.BeGreaterThan(trained.Length);
        wider.Centre[wider.Equation.WeightCount..].Should().Equal(trained[equation.WeightCount..]);
    }
}
