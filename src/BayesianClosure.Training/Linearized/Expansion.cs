using System.Numerics.Tensors;

namespace BayesianClosure.Training;

/// <summary>What a few draws of the weights show of a posterior, beyond its curvature at the mode.</summary>
/// <param name="PriorSlopes">The log prior's slopes, by the coordinates after the weights'.</param>
/// <param name="LikelihoodSlopes">
/// The log likelihood's, with the weights integrated out. The mode's weights have fitted some of the noise, so the
/// slopes there alone would make the noise too small. They are averaged over the draws instead.
/// </param>
/// <param name="Reach">
/// The share of their distance from the mode that draws may keep. It is below 1 if they would lose over twice as much
/// likelihood as the curvature predicts, as where some make the model unstable.
/// </param>
internal sealed record Expansion(double[] PriorSlopes, double[] LikelihoodSlopes, double Reach)
{
    private const int Draws = 16;
    private const double LeastReach = 1.0 / 256;

    /// <param name="exact">The posterior, centred on its mode.</param>
    public static Expansion Of(WhitenedPosterior exact)
    {
        double reach = 1;
        double[] gradient = new double[exact.Centre.Length];
        while (!DrawsFit(exact, reach, gradient) && reach > LeastReach)
        {
            reach /= 2;
        }

        SharedWeights coordinates = exact.Coordinates;
        double[] slopes = new double[exact.Dimension], prior = new double[exact.Dimension];
        coordinates.Pull(gradient, slopes);
        Array.Clear(gradient);
        exact.Posterior.Prior.AddTo(exact.Centre, gradient);
        coordinates.Pull(gradient, prior);

        // The weights follow the other parameters, so the part of a slope that they can take up does not count.
        foreach ((int i, double[] row) in exact.Map.Rows.Index())
        {
            int earlier = Math.Min(i, coordinates.Count);
            slopes[i] -= TensorPrimitives.Dot<double>(row.AsSpan(0, earlier), slopes.AsSpan(0, earlier));
            slopes[i] = i < coordinates.Count ? slopes[i] / row[i] : slopes[i] - prior[i];
        }

        return new(prior[coordinates.Count..], slopes[coordinates.Count..], reach);
    }

    /// <summary>
    /// Tries draws in opposite pairs, whose first-order effects cancel. It writes the log posterior's mean gradient if
    /// they fit at their full reach, and otherwise the mode's.
    /// </summary>
    private static bool DrawsFit(WhitenedPosterior exact, double reach, double[] result)
    {
        double[] z = new double[exact.Dimension], offsets = new double[z.Length];
        double[] gradient = new double[result.Length], mean = new double[result.Length];
        double Likelihood(double[] parameters, double[] byParameters) =>
            exact.Posterior.Evaluate(parameters, byParameters)
            - exact.Posterior.Prior.AddTo(parameters, new double[parameters.Length]);

        var random = new RandomStream(0, (long)RandomUse.Sketch);
        double top = Likelihood(exact.Centre, result), lost = 0, predicted = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            for (int i = 0; i < exact.Coordinates.Count; i++)
            {
                z[i] = draw % 2 == 0 ? reach * random.NextNormal() : -z[i];
            }

            exact.Map.Apply(z, offsets);
            predicted += z.Zip(offsets, (all, ofPrior) => all * all - ofPrior * ofPrior).Sum() / (2 * reach * reach);
            lost += top - Likelihood(exact.ParametersAt(z), gradient);
            TensorPrimitives.MultiplyAdd<double>(gradient, 1.0 / Draws, mean, mean);
        }

        // A nat for each draw allows for rounding, where the record determines next to nothing.
        bool fits = lost < 2 * predicted + Draws;
        if (fits && reach == 1)
        {
            mean.CopyTo(result, 0);
        }

        return fits;
    }
}
