namespace BayesianClosure;

/// <summary>
/// Finds the factor on the forcing at which held-out forecasts have as much spread as error. The likelihood fits the
/// forcing to short predictions, and real model error need not add up over longer times as an AR(1) process does.
/// </summary>
internal static class SpreadCalibration
{
    private const int Rounds = 3;
    private const double Least = 0.2, Most = 3;

    /// <param name="spreadOverError">Measures held-out forecasts under a factor.</param>
    /// <param name="report">Is told the share of the work done.</param>
    public static double Find(Func<double, double> spreadOverError, Action<double> report)
    {
        double factor = 1, power = 0.8, lastFactor = double.NaN, lastRatio = double.NaN;
        for (int round = 0; round < Rounds; round++)
        {
            report((double)round / Rounds);
            double ratio = spreadOverError(factor);
            if (!(Math.Abs(ratio - 1) > 0.01))
            {
                break;
            }

            // The secant method in logarithms. The start and the observations add spread too, so the power is below 1.
            double slope = Math.Log(ratio / lastRatio) / Math.Log(factor / lastFactor);
            power = double.IsFinite(slope) ? Math.Clamp(slope, 0.25, 1) : power;
            (lastFactor, lastRatio) = (factor, ratio);
            factor = Math.Clamp(factor * Math.Pow(ratio, -1 / power), Least, Most);
        }

        report(1);
        return factor;
    }
}
