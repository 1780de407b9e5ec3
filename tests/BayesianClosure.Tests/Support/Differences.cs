namespace BayesianClosure.Tests;

/// <summary>Central differences, as the independent check of a hand-written gradient.</summary>
internal static class Differences
{
    /// <summary>
    /// The largest error of any slope, relative to that slope's size or to a thousandth of the largest.
    /// </summary>
    public static double WorstError(Func<double[], double[], double> function, double[] point, double step)
    {
        double[] claimed = new double[point.Length], unused = new double[point.Length];
        function(point, claimed);
        double floor = claimed.Max(Math.Abs) / 1000;
        floor.Should().BePositive("a gradient of zeros would prove nothing");
        return Enumerable.Range(0, point.Length).Max(i =>
        {
            double At(double offset) =>
                function([.. point.Select((value, j) => j == i ? value + offset : value)], unused);
            double slope = (At(step) - At(-step)) / (2 * step);
            return Math.Abs(slope - claimed[i]) / Math.Max(Math.Abs(slope), floor);
        });
    }

    public static double WorstError(ILogDensity density, double[] point, double step) =>
        WorstError((position, gradient) => density.Evaluate(position, gradient), point, step);
}
