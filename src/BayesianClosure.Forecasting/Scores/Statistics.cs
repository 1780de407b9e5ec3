namespace BayesianClosure.Forecasting;

/// <summary>Statistics of the members' values at one place and time.</summary>
internal static class Statistics
{
    public static double Mean(double[] values) => values.Average();

    public static double SumOfSquares(double[] values)
    {
        double mean = Mean(values), sum = 0;
        foreach (double value in values)
        {
            sum += (value - mean) * (value - mean);
        }

        return sum;
    }

    /// <summary>
    /// Puts the i-th of m values at probability i / (m + 1), the chance that a new one falls below it. The more
    /// usual (i − 1) / (m − 1) would make the 90% interval of 32 members cover 85%.
    /// </summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double position = Math.Clamp(probability * (sorted.Length + 1) - 1, 0, sorted.Length - 1);
        int below = (int)position;
        return double.Lerp(sorted[below], sorted[Math.Min(below + 1, sorted.Length - 1)], position - below);
    }

    /// <summary>
    /// The fair continuous ranked probability score, E|X − y| − E|X − X′| / 2 over distinct members, whose
    /// expectation does not depend on their number. For one member it is the absolute error.
    /// </summary>
    public static double FairCrps(ReadOnlySpan<double> sorted, double truth)
    {
        int count = sorted.Length;
        double error = 0, pairs = 0;
        for (int i = 0; i < count; i++)
        {
            error += Math.Abs(sorted[i] - truth);
            pairs += (2 * i - count + 1) * (sorted[i] - truth);
        }

        return error / count - (count > 1 ? pairs / count / (count - 1) : 0);
    }
}
