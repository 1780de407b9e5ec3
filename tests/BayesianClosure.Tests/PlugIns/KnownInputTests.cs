using static BayesianClosure.Tests.PlugIns.Systems;

namespace BayesianClosure.Tests.PlugIns;

public class KnownInputTests
{
    private static readonly Lazy<ClosureModel> Fitted = new(() =>
    {
        (Trajectory observed, FitOptions options) = (Reservoir(samples: 600, seed: 1), Quick);
        options = options with { Inputs = ["rain"], SeasonPeriod = 12 };
        ClosureModel model = ClosureModel.Fit(observed, physics: null, options);
        return model;
    });

    [Fact]
    public void The_effects_of_an_input_and_of_the_season_are_learned()
    {
        double[] rain = [.. Enumerable.Range(0, 24).Select(month => month % 5 / 2.0 - 1)];
        var probe =
            new Trajectory([.. rain.SelectMany(value => new[] { 0, value })], 2, new TimeAxis(0, 1), ["level", "rain"]);

        double[] learned = Fitted.Value.EvaluateClosure(probe).Mean().Column(0);

        learned.Should().Equal(rain.Select((value, month) => value + Season(month)), (a, b) => Math.Abs(a - b) < 0.15);
    }

    [Fact]
    public void The_closure_at_a_sample_does_not_depend_on_the_rest_of_the_record()
    {
        (ClosureModel model, Trajectory record) = (Fitted.Value, Reservoir(samples: 40, seed: 3));
        int needed = model.Lags.Max() + 1;
        double[] Closure(Trajectory states) => model.EvaluateClosure(states, members: 1).Members[0].Column(0);

        Closure(record).Should().Equal(
            Enumerable.Range(0, record.Length - needed + 1).SelectMany(first => Closure(record.Slice(first, needed))));
    }

    [Fact]
    public void A_forecast_follows_the_inputs_to_come()
    {
        ClosureModel model = Fitted.Value;
        Trajectory unseen = Reservoir(samples: 65, seed: 2);
        Trajectory history = unseen.Slice(0, 41), future = unseen.Slice(41, 24);

        EnsembleForecast forecast = model.Forecast(
            history, new ForecastOptions { Steps = 24, FutureInputs = [future.Select("rain")] });

        forecast.Mean().Column(0).Should().Equal(future.Column(0), (a, b) => Math.Abs(a - b) < 0.5);
    }
}
