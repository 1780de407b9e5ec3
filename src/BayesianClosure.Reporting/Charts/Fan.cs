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
        double[] Edge(int side) => [.. centre.Zip(reach, (middle, distance) => middle + side * distance)];
        return chart.Band("±2σ", Ink.Model.Area(), times, Edge(-1), Edge(+1)).Line(label, Ink.Model, times, centre);
    }
}
