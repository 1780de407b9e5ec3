using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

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
        double[] atMode = new double[exact.Centre.Length], mean = [.. atMode], prior = [.. atMode];
        double top = Likelihood(exact.Posterior, exact.Centre, atMode), reach = 1;
        while (!DrawsFit(exact, reach, top, mean) && reach > LeastReach)
        {
            reach /= 2;
        }

        double[] byPrior = new double[exact.Dimension];
        exact.Posterior.Prior.AddTo(exact.Centre, prior);
        exact.Coordinates.Pull(prior, byPrior);
        Vector<double> priorSlopes = CreateVector.Dense(byPrior[exact.Coordinates.Count..]);
        Vector<double> slopes = BeyondWeights(exact, [.. atMode.Zip(prior, (a, b) => a + b)]) - priorSlopes;
        if (reach == 1)
        {
            slopes += OnSizesAlone(exact, BeyondWeights(exact, [.. mean.Zip(atMode, (a, b) => a - b)]));
        }

        return new([.. priorSlopes], [.. slopes], reach);
    }

    /// <summary>The slopes after the weights'. The weights follow, so what they can take up does not count.</summary>
    private static Vector<double> BeyondWeights(WhitenedPosterior exact, double[] gradient)
    {
        int weights = exact.Coordinates.Count;
        double[] slopes = new double[exact.Dimension];
        exact.Coordinates.Pull(gradient, slopes);
        foreach ((int i, double[] row) in exact.Map.Rows.Index())
        {
            int earlier = Math.Min(i, weights);
            slopes[i] -= TensorPrimitives.Dot<double>(row.AsSpan(0, earlier), slopes.AsSpan(0, earlier));
            slopes[i] /= i < weights ? row[i] : 1;
        }

        return CreateVector.Dense(slopes[weights..]);
    }

    /// <summary>
    /// Slopes that move the noises' sizes as the given ones would with all else held, and move nothing else. A longer
    /// memory would leave the weights more room too, and on a short record it would run away.
    /// </summary>
    private static Vector<double> OnSizesAlone(WhitenedPosterior exact, Vector<double> slopes)
    {
        (int weights, var noise) = (exact.Coordinates.Count, FilterNoise.Of(exact.Posterior.Equation));
        bool IsSize(int i) => noise.IsLogSpread(exact.Coordinates.ParameterOf(weights + i));
        int[] sizes = [.. Enumerable.Range(0, slopes.Count).Where(IsSize)];
        Matrix<double> factor = CreateMatrix.Dense(
            slopes.Count, slopes.Count, (i, j) => j <= i ? exact.Map.Rows[weights + i][weights + j] : 0);
        Matrix<double> ofSizes = CreateMatrix.DenseOfRowVectors(sizes.Select(factor.Row));
        Vector<double> shift = ofSizes.TransposeAndMultiply(ofSizes)
            .Solve(CreateVector.DenseOfEnumerable(sizes.Select(i => slopes[i])));
        return factor * ofSizes.TransposeThisAndMultiply(shift);
    }

    /// <summary>
    /// Tries draws in opposite pairs, whose first-order effects cancel, against the log likelihood at the mode. It
    /// writes the mean of their log likelihoods' gradients.
    /// </summary>
    private static bool DrawsFit(WhitenedPosterior exact, double reach, double top, double[] mean)
    {
        double[] z = new double[exact.Dimension], offsets = new double[z.Length], gradient = new double[mean.Length];
        var random = new RandomStream(0, (long)RandomUse.Sketch);
        double lost = 0, predicted = 0;
        Array.Clear(mean);
        for (int draw = 0; draw < Draws; draw++)
        {
            for (int i = 0; i < exact.Coordinates.Count; i++)
            {
                z[i] = draw % 2 == 0 ? reach * random.NextNormal() : -z[i];
            }

            exact.Map.Apply(z, offsets);
            predicted += z.Zip(offsets, (all, ofPrior) => all * all - ofPrior * ofPrior).Sum() / (2 * reach * reach);
            lost += top - Likelihood(exact.Posterior, exact.ParametersAt(z), gradient);
            TensorPrimitives.MultiplyAdd<double>(gradient, 1.0 / Draws, mean, mean);
        }

        // A nat for each draw allows for rounding, where the record determines next to nothing.
        return lost < 2 * predicted + Draws;
    }

    /// <summary>Returns the log posterior less the log prior, and writes its gradient.</summary>
    private static double Likelihood(FilterPosterior posterior, double[] parameters, double[] gradient)
    {
        double[] byPrior = new double[parameters.Length];
        double value = posterior.Evaluate(parameters, gradient) - posterior.Prior.AddTo(parameters, byPrior);
        TensorPrimitives.Subtract<double>(gradient, byPrior, gradient);
        return value;
    }
}
