using System.Numerics.Tensors;

namespace BayesianClosure.Training;

/// <summary>
/// Stands in for a <see cref="WhitenedPosterior"/> whose record is too long to filter at every step of a sampler. Its
/// log likelihood is quadratic in the weights, the physical parameters, the memories and the noises' variances, with
/// the true slope and the expected curvature at the mode. The weights' prior is normal, so that given the other
/// parameters, their z is a standard normal.
/// </summary>
internal sealed class ExpandedPosterior : ILogDensity
{
    private const int Draws = 16;

    private readonly CurvatureMap others;
    private readonly double[] priorSlopes, likelihoodSlopes, offsets;

    /// <param name="exact">The posterior, centred on its mode.</param>
    public ExpandedPosterior(WhitenedPosterior exact)
        : this(exact.Dimension, exact.Map.From(exact.Coordinates.Count), SlopesOf(exact))
    {
    }

    private ExpandedPosterior(int dimension, CurvatureMap others, (double[] Prior, double[] Likelihood) slopes)
    {
        (Dimension, this.others, (priorSlopes, likelihoodSlopes)) = (dimension, others, slopes);
        offsets = new double[others.Dimension];
    }

    public int Dimension { get; }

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
            value += effect * (likelihoodSlopes[i] + effect / 2) + offset * (priorSlopes[i] - offset / 2);
            double byEffect =
                likelihoodSlopes[i] + effect - TensorPrimitives.Dot<double>(others.Rows[i], whitened[..(i + 1)]);
            pulled[i] = priorSlopes[i] - offset + byEffect * effectSlope / offsetSlope;
        }

        others.Pull(pulled);
        return value;
    }

    public ILogDensity Fork(int threads) =>
        new ExpandedPosterior(Dimension, others.From(0), (priorSlopes, likelihoodSlopes));

    /// <summary>
    /// The gradients at the centre by the coordinates after the weights', with the weights integrated out. The mode's
    /// weights have fitted some of the noise, so the likelihood's gradient there would make the noise too small. It is
    /// averaged over draws of the weights instead, in opposite pairs, whose first-order effects cancel.
    /// </summary>
    private static (double[] Prior, double[] Likelihood) SlopesOf(WhitenedPosterior exact)
    {
        SharedWeights coordinates = exact.Coordinates;
        double[] z = new double[exact.Dimension], slopes = new double[z.Length], priorSlopes = new double[z.Length];
        double[] gradient = new double[exact.Centre.Length], mean = new double[gradient.Length];
        exact.Posterior.Prior.AddTo(exact.Centre, gradient);
        coordinates.Pull(gradient, priorSlopes);

        var random = new RandomStream(0, (long)RandomUse.Sketch);
        for (int draw = 0; draw < Draws; draw++)
        {
            for (int i = 0; i < coordinates.Count; i++)
            {
                z[i] = draw % 2 == 0 ? random.NextNormal() : -z[i];
            }

            exact.Posterior.Evaluate(exact.ParametersAt(z), gradient);
            TensorPrimitives.MultiplyAdd<double>(gradient, 1.0 / Draws, mean, mean);
        }

        // The weights follow the other parameters, so the part of a slope that they can take up does not count.
        coordinates.Pull(mean, slopes);
        foreach ((int i, double[] row) in exact.Map.Rows.Index())
        {
            int earlier = Math.Min(i, coordinates.Count);
            slopes[i] -= TensorPrimitives.Dot<double>(row.AsSpan(0, earlier), slopes.AsSpan(0, earlier));
            slopes[i] = i < coordinates.Count ? slopes[i] / row[i] : slopes[i] - priorSlopes[i];
        }

        return (priorSlopes[coordinates.Count..], slopes[coordinates.Count..]);
    }
}
