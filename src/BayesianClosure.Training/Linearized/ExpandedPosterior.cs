using System.Numerics.Tensors;

namespace BayesianClosure.Training;

/// <summary>
/// Stands in for a <see cref="WhitenedPosterior"/> whose record is too long to filter at every step of a sampler. Its
/// log likelihood is quadratic in the weights and in each other parameter's <see cref="AxisPoint.Effect"/>, with the
/// slopes of an <see cref="Training.Expansion"/> and the expected curvature at the mode. The weights' prior is normal,
/// so that given the other parameters, their z is a standard normal.
/// </summary>
internal sealed class ExpandedPosterior : ILogDensity
{
    private readonly CurvatureMap others;
    private readonly double[] offsets;

    /// <param name="exact">The posterior, centred on its mode.</param>
    public ExpandedPosterior(WhitenedPosterior exact)
        : this(exact.Dimension, exact.Map.From(exact.Coordinates.Count), Expansion.Of(exact))
    {
    }

    private ExpandedPosterior(int dimension, CurvatureMap others, Expansion expansion) =>
        (Dimension, this.others, Expansion, offsets) = (dimension, others, expansion, new double[others.Dimension]);

    public int Dimension { get; }

    public Expansion Expansion { get; }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        int weights = Dimension - others.Dimension;
        TensorPrimitives.Negate(position[..weights], gradient[..weights]);
        double value =
            others.Apply(position[weights..], offsets) - TensorPrimitives.SumOfSquares(position[..weights]) / 2;

        // With the weights integrated out, the information of the effects u is L Lᵀ less the prior's identity.
        Span<double> whitened = stackalloc double[offsets.Length], pulled = gradient[weights..];
        ReadOnlySpan<AxisPoint> points = others.Points;
        whitened.Clear();
        for (int i = 0; i < points.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(others.Rows[i], points[i].Effect, whitened[..(i + 1)], whitened[..(i + 1)]);
        }

        value -= TensorPrimitives.SumOfSquares<double>(whitened) / 2;
        for (int i = 0; i < points.Length; i++)
        {
            (double offset, double offsetSlope, double effect, double effectSlope, _) = points[i];
            (double priorSlope, double likelihoodSlope) = (Expansion.PriorSlopes[i], Expansion.LikelihoodSlopes[i]);
            value += effect * (likelihoodSlope + effect / 2) + offset * (priorSlope - offset / 2);
            double byEffect =
                likelihoodSlope + effect - TensorPrimitives.Dot<double>(others.Rows[i], whitened[..(i + 1)]);
            pulled[i] = priorSlope - offset + byEffect * effectSlope / offsetSlope;
        }

        others.Pull(pulled);
        return value;
    }

    public ILogDensity Fork(int threads) => new ExpandedPosterior(Dimension, others.From(0), Expansion);
}
