using System.Numerics.Tensors;

namespace BayesianClosure;

/// <summary>
/// Samples every parameter, with the closure linearized at its trained weights. A network's own posterior is too curved
/// to sample in good time, and holding its hidden layers leaves out most of its uncertainty.
/// </summary>
internal static class LinearizedSampling
{
    private const string Stage = "linearized mode and curvature";

    /// <summary>
    /// Up to so many multiplications in a run of the filter, the sampler can afford one for each gradient.
    /// </summary>
    private const double MostExactWork = 2e5;

    public static ModelContents Run(FitJob job, ModelContents fit, FilterPosterior ofTraining, Setting setting)
    {
        if (job.Journal.Has(SubspaceSampling.ModeStage) && !job.Journal.Has(Stage))
        {
            job.Warnings.Add(
                "The checkpoint's chains sampled the output layer alone. Its search and training were kept, and the "
                + "sampling was redone for all weights. To go on with those chains instead, choose "
                + "SampledWeights.OutputLayer (--sampled output).");
        }

        double[] trained = fit.Parameters.Optimum;
        var start = new Linearization(fit.Equation, ofTraining.Prior, trained, trained[fit.Equation.Weights]);
        start = SpareUnits.Suit(job, setting) ? SpareUnits.AddTo(start) : start;
        HybridEquation model = start.Equation.With(linearizedAt: start.Anchor);
        using FilterPosterior plain = ofTraining.With(start.Equation, start.Prior);
        using FilterPosterior linearized = ofTraining.With(model, start.Prior);
        var coordinates = new SharedWeights(plain, start.Centre);
        bool isShort = FisherInformation.WorkOf(plain) <= MostExactWork && !coordinates.AreShared;

        // The saved draws count along the factor's axes, so it goes into the checkpoint with the mode.
        job.Report("Measuring the curvature", 0);
        double[] saved = job.RunAll([Stage], (_, threads) =>
            Locate(job, plain, linearized, coordinates, start.Centre, passes: isShort ? 2 : 1, threads))[0];
        job.Report("Measuring the curvature", 1);
        double[] mode = saved[..start.Centre.Length];
        double[][] factor =
        [
            .. Enumerable.Range(0, coordinates.Dimension)
                .Select(i => saved.AsSpan(mode.Length + i * (i + 1) / 2, i + 1).ToArray()),
        ];
        using var whitened = new WhitenedPosterior(linearized, coordinates, mode, factor, job.Threads);

        // Far from its Gaussian, the exact posterior would need long paths and many draws, and may never converge.
        bool isExact = isShort && job.Journal.Remember("distance from a Gaussian", () => [whitened.Roughness()])[0] < 2;
        job.Note($"The sampler uses {(isExact ? "the filter's likelihood" : "the likelihood's expansion")}.");
        int[] sampled =
        [
            .. Enumerable.Range(0, coordinates.AreShared ? 0 : coordinates.Count),
            .. Enumerable.Range(model.WeightCount, mode.Length - model.WeightCount),
        ];
        ILogDensity density = isExact ? whitened : new ExpandedPosterior(whitened);
        double reach = (density as ExpandedPosterior)?.Expansion.Reach ?? 1;
        if (reach < 1)
        {
            job.Warnings.Add(
                $"The posterior is far from a Gaussian, so its draws were moved {1 / reach} times closer to the mode, "
                + "where they fit the record. The closure's band is therefore too narrow. This happens where each "
                + "sample says little about the next. Verify the forecasts before you trust their spread.");
        }

        // With the weights integrated out, the noise is likeliest above its value at the mode.
        double[] origin = new double[whitened.Dimension];
        double[] peak = isExact || reach < 1 ? origin : Mode.Find(density, origin, cancellation: job.Cancellation);
        double[] best = [.. mode[..model.WeightCount], .. whitened.ParametersAt(peak)[model.WeightCount..]];
        Posterior posterior = SamplingStage.RunWhitened(
            job, density, origin, draws => ToParameters(draws, reach, peak, whitened, sampled), ".linearized");
        return fit with
        {
            Equation = model,
            Parameters = new(best, sampled, [], posterior)
            {
                SharedFactors = coordinates.AreShared ? [.. coordinates.Factors] : [],
            },
        };
    }

    /// <summary>
    /// The mode, followed by the rows of the curvature's factor. A short record's curvature changes on the way to the
    /// mode, so it is measured again in further passes.
    /// </summary>
    private static double[] Locate(
        FitJob job,
        FilterPosterior plain,
        FilterPosterior linearized,
        SharedWeights coordinates,
        double[] centre,
        int passes,
        int threads)
    {
        double[][] factor = [];
        double[] anchor = linearized.Equation.LinearizedAt!;
        for (int pass = 0; pass < passes; pass++)
        {
            // At the anchor the closure itself has the same derivatives, with far less rounding.
            factor = new FisherInformation(plain).Factor(
                coordinates,
                [.. anchor, .. centre[anchor.Length..]],
                threads,
                done => job.Report("Measuring the curvature", (pass + done) / (passes + 0.2)),
                job.Cancellation);
            using var whitened = new WhitenedPosterior(linearized, coordinates, centre, factor, threads);
            centre = whitened.ParametersAt(
                Mode.Find(whitened, new double[whitened.Dimension], maxIterations: 40, job.Cancellation));
        }

        return [.. centre, .. factor.SelectMany(row => row)];
    }

    /// <summary>
    /// Turns whitened draws into those that <see cref="FittedParameters"/> keeps. The weights stay centred on the mode
    /// where the noise moves to its <paramref name="peak"/>, as they do in least squares.
    /// </summary>
    private static Posterior ToParameters(
        Posterior draws, double reach, double[] peak, WhitenedPosterior whitened, int[] sampled)
    {
        SharedWeights coordinates = whitened.Coordinates;
        double[] offsets = new double[whitened.Dimension], parameters = new double[whitened.Centre.Length];
        double[] shortened = new double[offsets.Length], followed = new double[offsets.Length];
        whitened.Map.Apply(peak, followed);
        followed.AsSpan(coordinates.Count).Clear();
        return draws.Map(offsets.Length, (z, draw) =>
        {
            TensorPrimitives.Multiply(z, reach, shortened);
            whitened.Map.Apply(shortened, offsets);
            TensorPrimitives.Subtract<double>(offsets, followed, offsets);
            coordinates.Expand(whitened.Centre, offsets, parameters);
            for (int i = 0; i < draw.Length; i++)
            {
                draw[i] = i < sampled.Length ? parameters[sampled[i]] : offsets[i - sampled.Length];
            }
        });
    }
}
