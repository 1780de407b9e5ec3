namespace BayesianClosure.Reporting;

/// <summary>An ensemble's mean and spread, worked out once and drawn for one variable at a time.</summary>
internal sealed class Fan(EnsembleForecast forecast)
{
    private readonly Trajectory mean = forecast.Mean(), variance = forecast.Variance();

    public Trajectory Mean => mean;

    public Chart Draw(Chart chart, int variable, double origin, string label)
    {
        double[] times = Clock.Since(mean, origin), centre = mean.Column(variable);
        double[] reach = [.. variance.Column(variable).Select(value => 2 * Math.Sqrt(value))];
        return chart
            .Band("±2σ", Ink.Model.Area(), times, [.. centre.Zip(reach, (c, r) => c - r)], [.. centre.Zip(reach, (c, r) => c + r)])
            .Line(label, Ink.Model, times, centre);
    }
}
