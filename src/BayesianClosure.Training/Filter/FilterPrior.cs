namespace BayesianClosure.Training;

/// <summary>
/// Independent priors on all the parameters of a model with a held closure. The weights' is Student's t, which holds
/// most of them near zero and still lets a few strong couplings through. The others' are normal.
/// </summary>
internal sealed class FilterPrior
{
    private const double DegreesOfFreedom = 4;

    private readonly double[] means, precisions;
    private readonly int weights;

    /// <param name="model">The model.</param>
    /// <param name="shrinkage">Multiplies the spread of every weight that may shrink.</param>
    /// <param name="memorySpread">The spread of artanh φ, or null to let it shrink too.</param>
    public FilterPrior(HybridEquation model, double shrinkage, double? memorySpread = null)
    {
        (means, weights) = (new double[model.ParameterCount], model.WeightCount);
        double[] spreads = new double[means.Length];
        Array.Fill(spreads, 1);
        int first = 0;
        foreach (WeightBlock block in model.Blocks)
        {
            spreads.AsSpan(first, block.Count).Fill(block.PriorSpread * (block.Shrinks ? shrinkage : 1));
            first += block.Count;
        }

        var noise = FilterNoise.Of(model);
        foreach (int group in noise.Representatives())
        {
            (means[noise.ObservationNoiseIndex(group)], spreads[noise.ObservationNoiseIndex(group)]) =
                noise.PresumesExact ? (-4, 1.5) : (-1, 1);
            (means[noise.KickIndex(group)], spreads[noise.KickIndex(group)]) = (-1, 2);

            // On a short record φ and a variable's own damping can swap places, so the memory shrinks too.
            spreads[noise.MemoryIndex(group)] = memorySpread ?? Math.Min(1.5 * shrinkage, 1);
            for (int lag = 0; lag < noise.Slopes; lag++)
            {
                spreads[noise.SlopeIndex(group, lag)] = 0.5 * shrinkage;
            }
        }

        precisions = [.. spreads.Select(spread => 1 / (spread * spread))];
    }

    /// <param name="priors">The centre and the scale of each parameter's prior.</param>
    /// <param name="weights">How many of them, from the first on, are weights.</param>
    public FilterPrior(IReadOnlyList<(double Mean, double Spread)> priors, int weights)
    {
        (means, this.weights) = ([.. priors.Select(prior => prior.Mean)], weights);
        precisions = [.. priors.Select(prior => 1 / (prior.Spread * prior.Spread))];
    }

    /// <summary>The centre and the scale of a parameter's prior.</summary>
    public (double Mean, double Spread) this[int parameter] => (means[parameter], 1 / Math.Sqrt(precisions[parameter]));

    /// <summary>
    /// The standard deviation of a normal prior that stands in for a parameter's own, near a value. Student's t is a
    /// normal of unknown spread, and a weight that the data have made large shows that its spread is large.
    /// </summary>
    public double SpreadNear(int parameter, double value)
    {
        double distance = parameter < weights ? value - means[parameter] : 0;
        return Math.Sqrt(1 / precisions[parameter] + distance * distance / (DegreesOfFreedom + 1));
    }

    /// <summary>Returns the log prior without its constant, and adds its gradient.</summary>
    public double AddTo(ReadOnlySpan<double> parameters, Span<double> gradient)
    {
        double sum = 0;
        for (int i = 0; i < means.Length; i++)
        {
            double distance = parameters[i] - means[i], slope = precisions[i] * distance, square = slope * distance;
            gradient[i] -= i < weights ? slope * (DegreesOfFreedom + 1) / (DegreesOfFreedom + square) : slope;
            sum += i < weights ? (DegreesOfFreedom + 1) * Math.Log(1 + square / DegreesOfFreedom) : square;
        }

        return -sum / 2;
    }
}
