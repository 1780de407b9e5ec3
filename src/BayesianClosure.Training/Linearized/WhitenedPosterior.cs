using System.Numerics.Tensors;

namespace BayesianClosure.Training;

/// <summary>A filter's posterior, exactly, in the coordinates z of a <see cref="CurvatureMap"/>.</summary>
internal sealed class WhitenedPosterior : ILogDensity, IDisposable
{
    private readonly double[] offsets, parameters, byParameters;

    /// <param name="posterior">The posterior, of which this makes a fork of its own.</param>
    /// <param name="coordinates">The coordinates of the curvature.</param>
    /// <param name="centre">The parameters at z = 0.</param>
    /// <param name="factor">The rows of the curvature's Cholesky factor.</param>
    /// <param name="threads">The threads of one evaluation.</param>
    public WhitenedPosterior(
        FilterPosterior posterior, SharedWeights coordinates, double[] centre, double[][] factor, int threads)
    {
        (Posterior, Coordinates, Centre) = ((FilterPosterior)posterior.Fork(threads), coordinates, centre);
        (offsets, parameters) = (new double[factor.Length], new double[centre.Length]);
        byParameters = new double[centre.Length];
        var noise = FilterNoise.Of(posterior.Equation);
        VarianceAxis? AxisOf(double[] row, int i)
        {
            if (i < coordinates.Count || !noise.IsLogSpread(coordinates.ParameterOf(i)))
            {
                return null;
            }

            double spread = coordinates.SpreadOf(i), information = row[i] * row[i] - 1;
            double givenMemory = TensorPrimitives.SumOfSquares<double>(row.AsSpan(coordinates.Count)) - 1;
            return noise.IsKick(coordinates.ParameterOf(i)) && TradesWithMemory(spread, information, givenMemory)
                ? null
                : new(spread, information);
        }

        Map = new(factor, [.. factor.Select(AxisOf)]);
    }

    public FilterPosterior Posterior { get; }

    public SharedWeights Coordinates { get; }

    public double[] Centre { get; }

    public CurvatureMap Map { get; }

    public int Dimension => offsets.Length;

    /// <summary>The parameters at z.</summary>
    public double[] ParametersAt(ReadOnlySpan<double> z)
    {
        Map.Apply(z, offsets);
        Coordinates.Expand(Centre, offsets, parameters);
        return [.. parameters];
    }

    /// <summary>
    /// By how many nats its log density misses a standard normal's, on average over some draws of that.
    /// </summary>
    public double Roughness()
    {
        var random = new RandomStream(0, (long)RandomUse.Sketch);
        double[] unused = new double[Dimension];
        double top = Evaluate(new double[Dimension], unused);
        return Enumerable.Range(0, 32)
            .Select(_ => Array.ConvertAll(unused, _ => random.NextNormal()))
            .Average(z => Math.Abs(top - Evaluate(z, unused) - z.Sum(value => value * value) / 2));
    }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double logJacobian = Map.Apply(position, offsets);
        Coordinates.Expand(Centre, offsets, parameters);
        double value = Posterior.Evaluate(parameters, byParameters);
        Coordinates.Pull(byParameters, gradient);
        Map.Pull(gradient);
        return value + logJacobian;
    }

    public ILogDensity Fork(int threads) =>
        new WhitenedPosterior(Posterior, Coordinates, Centre, [.. Map.Rows], threads);

    public void Dispose() => Posterior.Dispose();

    /// <summary>
    /// Whether a kick is uncertain mostly because a longer memory can make up for a smaller one, while for a given
    /// memory its variance is three standard errors from zero. The record then fixes a product of the two. That ridge
    /// is straight in the kick's logarithm, whereas on a <see cref="VarianceAxis"/> it would lead to no forcing at all.
    /// </summary>
    private static bool TradesWithMemory(double spread, double information, double givenMemory) =>
        givenMemory > 2 * information && Math.Sqrt(givenMemory) / (2 * spread) > 3;
}
