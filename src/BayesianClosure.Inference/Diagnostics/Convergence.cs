using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace BayesianClosure.Inference;

/// <summary>R-hat and the effective sample size of split chains. Both are NaN for a constant.</summary>
internal static class Convergence
{
    /// <summary>The square root of the variance over all chains divided by the variance within them.</summary>
    public static double RHat(double[][] chains)
    {
        (double within, double overall) = Variances(chains);
        return chains.IsConstant() ? double.NaN : Math.Sqrt(overall / within);
    }

    /// <summary>The number of independent draws that would estimate the mean as well.</summary>
    public static double EffectiveSize(double[][] chains)
    {
        if (chains.IsConstant())
        {
            return double.NaN;
        }

        (double within, double overall) = Variances(chains);
        double[] correlations = Array.ConvertAll(MeanAutocovariance(chains), value => 1 - ((within - value) / overall));
        correlations[0] = 1;

        // Antithetic chains beat independent draws, but an estimate far above their number is unstable.
        double draws = (double)chains.Length * chains[0].Length;
        return draws / Math.Max(AutocorrelationTime(correlations), 1 / Math.Log10(draws));
    }

    /// <summary>
    /// Geyer's initial monotone sequence: the sums of neighbouring autocorrelations of a reversible chain are positive
    /// and falling, so whatever breaks that pattern is noise.
    /// </summary>
    private static double AutocorrelationTime(double[] correlations)
    {
        double sum = 0, smallest = double.PositiveInfinity;
        int lag = 0;
        for (; lag < correlations.Length - 5 && Pair(lag) > 0; lag += 2)
        {
            smallest = Math.Min(smallest, Pair(lag));
            sum += smallest;
        }

        // With not one pair to go by, count half the draws.
        return lag == 0 ? 2 : (2 * sum) - 1 + (Pair(lag) >= 0 ? correlations[lag] : Math.Max(0, correlations[lag]));

        double Pair(int even) => correlations[even] + correlations[even + 1];
    }

    private static (double Within, double Overall) Variances(double[][] chains)
    {
        int length = chains[0].Length;
        double within = chains.Average(ArrayStatistics.Variance);
        double between = ArrayStatistics.Variance(Array.ConvertAll(chains, ArrayStatistics.Mean));
        return (within, (within * (length - 1) / length) + between);
    }

    private static double[] MeanAutocovariance(double[][] chains)
    {
        int length = chains[0].Length;
        int padded = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));
        Complex[] spectrum = new Complex[padded], power = new Complex[padded];

        // Two real series go through one complex transform: their cross terms end up in the imaginary part.
        foreach (double[][] pair in chains.Chunk(2))
        {
            Array.Clear(spectrum);
            double firstMean = ArrayStatistics.Mean(pair[0]), secondMean = ArrayStatistics.Mean(pair[1]);
            for (int i = 0; i < length; i++)
            {
                spectrum[i] = new(pair[0][i] - firstMean, pair[1][i] - secondMean);
            }

            Fourier.Forward(spectrum, FourierOptions.Matlab);
            for (int i = 0; i < padded; i++)
            {
                power[i] += spectrum[i] * Complex.Conjugate(spectrum[i]);
            }
        }

        Fourier.Inverse(power, FourierOptions.Matlab);
        return Array.ConvertAll(power[..length], sum => sum.Real / length / chains.Length);
    }
}
