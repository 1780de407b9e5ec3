namespace BayesianClosure.Inference.Tests.Models;

/// <summary>A centred Gaussian with given scales, in which parameters i and j have correlation ρ^|i − j|.</summary>
internal sealed class Gaussian(double[] scales, double correlation = 0) : ILogDensity
{
    private readonly double[] inverseScales = Array.ConvertAll(scales, scale => 1 / scale);

    public int Dimension => scales.Length;

    public double[] Scales => scales;

    public static Gaussian Standard(int dimension) => new([.. Enumerable.Repeat(1.0, dimension)]);

    /// <summary>Scales that rise geometrically from 0.01 to 100.</summary>
    public static Gaussian BadlyScaled(int dimension, double correlation = 0) => new(
        [.. Enumerable.Range(0, dimension).Select(i => Math.Pow(10, (4.0 * i / (dimension - 1)) - 2))], correlation);

    public double[,] Covariance()
    {
        double[,] covariance = new double[Dimension, Dimension];
        for (int i = 0; i < Dimension; i++)
        {
            for (int j = 0; j < Dimension; j++)
            {
                covariance[i, j] = scales[i] * scales[j] * Math.Pow(correlation, Math.Abs(i - j));
            }
        }

        return covariance;
    }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double precision = 1 / (1 - (correlation * correlation));
        double previous = position[0] * inverseScales[0], squares = previous * previous;
        gradient[0] = -previous * inverseScales[0];
        for (int i = 1; i < position.Length; i++)
        {
            double standardized = position[i] * inverseScales[i], innovation = standardized - (correlation * previous);
            squares += precision * innovation * innovation;
            gradient[i] = -precision * innovation * inverseScales[i];
            gradient[i - 1] += precision * innovation * correlation * inverseScales[i - 1];
            previous = standardized;
        }

        return -squares / 2;
    }
}
