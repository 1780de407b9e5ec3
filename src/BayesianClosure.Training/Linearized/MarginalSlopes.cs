using System.Numerics.Tensors;

namespace BayesianClosure.Training;

/// <summary>
/// The slopes of a posterior at its mode, by the coordinates after the weights', with the weights integrated out. The
/// mode's weights have fitted some of the noise, so the slopes there alone would make the noise too small. They are
/// averaged over draws of the weights instead, in opposite pairs, whose first-order effects cancel.
/// </summary>
/// <param name="Prior">The log prior's slopes.</param>
/// <param name="Likelihood">The log likelihood's.</param>
internal sealed record MarginalSlopes(double[] Prior, double[] Likelihood)
{
    private const int Draws = 16;

    /// <param name="exact">The posterior, centred on its mode.</param>
    public static MarginalSlopes Of(WhitenedPosterior exact)
    {
        SharedWeights coordinates = exact.Coordinates;
        double[] slopes = new double[exact.Dimension], prior = new double[exact.Dimension];
        double[] priorGradient = new double[exact.Centre.Length];
        exact.Posterior.Prior.AddTo(exact.Centre, priorGradient);
        coordinates.Pull(priorGradient, prior);

        // The weights follow the other parameters, so the part of a slope that they can take up does not count.
        coordinates.Pull(MeanGradient(exact), slopes);
        foreach ((int i, double[] row) in exact.Map.Rows.Index())
        {
            int earlier = Math.Min(i, coordinates.Count);
            slopes[i] -= TensorPrimitives.Dot<double>(row.AsSpan(0, earlier), slopes.AsSpan(0, earlier));
            slopes[i] = i < coordinates.Count ? slopes[i] / row[i] : slopes[i] - prior[i];
        }

        return new(prior[coordinates.Count..], slopes[coordinates.Count..]);
    }

    /// <summary>
    /// The log posterior's gradient, averaged over the draws. If they lose over twice as much likelihood as the
    /// curvature predicts, as where some make the model unstable, they are no guide, and the mode's is used.
    /// </summary>
    private static double[] MeanGradient(WhitenedPosterior exact)
    {
        double[] z = new double[exact.Dimension], offsets = new double[z.Length];
        double[] atMode = new double[exact.Centre.Length], gradient = [.. atMode], mean = [.. atMode];
        double Likelihood(double[] parameters, double[] byParameters) =>
            exact.Posterior.Evaluate(parameters, byParameters)
            - exact.Posterior.Prior.AddTo(parameters, new double[parameters.Length]);

        var random = new RandomStream(0, (long)RandomUse.Sketch);
        double top = Likelihood(exact.Centre, atMode), lost = 0, predicted = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            for (int i = 0; i < exact.Coordinates.Count; i++)
            {
                z[i] = draw % 2 == 0 ? random.NextNormal() : -z[i];
            }

            exact.Map.Apply(z, offsets);
            predicted += z.Zip(offsets, (all, ofPrior) => all * all - ofPrior * ofPrior).Sum() / 2;
            lost += top - Likelihood(exact.ParametersAt(z), gradient);
            TensorPrimitives.MultiplyAdd<double>(gradient, 1.0 / Draws, mean, mean);
        }

        return lost < 2 * predicted ? mean : atMode;
    }
}
