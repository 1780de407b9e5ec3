using BayesianClosure.Inference.Hmc;

namespace BayesianClosure;

/// <summary>The paper's recipe: Adam in two phases, then HMC from its solution.</summary>
internal static class PaperFit
{
    public static ClosureModel Run(FitJob job, PaperRecipe recipe)
    {
        ClosedModel model = ModelFor(job, recipe);
        double[] trained = Train(job, recipe, model);
        using var density = new PaperPosterior(model, job.Data.Series, recipe.Temperature, job.Threads);
        density.StartPrecisions(trained);
        var parameters = new FittedParameters(trained);
        if (job.Options.SamplePosterior)
        {
            Require.That(
                trained[^2] > 0,
                $"The one-step mean squared error is {Math.Exp(-trained[^2]):G3}, but the paper's prior on log γ needs "
                + $"it below 1. Rescale the data, or use the default recipe.");
            Posterior posterior = job.Sample(
                density,
                trained,
                new HmcSampler { LeapfrogSteps = 10, Metric = Metric.Unit, TargetAcceptance = job.TargetAcceptance },
                new SamplingOptions { Chains = 1, Warmup = 100, Draws = 4000, StartSpread = 0 });
            parameters =
                new(trained, [.. Enumerable.Range(0, trained.Length)], [], posterior) { ModeIsBestDraw = true };
        }

        return job.Finish(new(model, job.Data.Variables, parameters), parameters, job.StartNotes());
    }

    public static ClosedModel ModelFor(FitJob job, PaperRecipe recipe)
    {
        int[] lags = [.. (job.Options.Lags ?? [0, 2, 4]).Order()];
        Require.That(
            lags[0] == 0 && lags.All(lag => lag % 2 == 0),
            $"The lags are {string.Join(", ", lags)}, but the paper's stencil needs 0 and even lags, such as 0, 2, 4.");
        IClosure closure = job.Options.Closure ?? PaperRecipe.Network;

        // Inputs are divided by their largest size, which sites that share a network must have in common.
        double[] sizes = [.. job.Data.States.Select(variable => Math.Max(-variable.Minimum, variable.Maximum))];
        bool sharesSize = job.Survey.IsRing && closure is not MlpClosure { Layout: NetworkLayout.PerSite };
        double? season = job.Options.SeasonPeriod is > 0 ? job.Options.SeasonPeriod : null;
        bool seesOneValue = lags.Length == 1 && job.Data.InputScales.Length == 0 && season is null;
        return new()
        {
            Physics = job.Physics,
            Closure = closure,
            Lags = lags,
            Scaling = new(
                [.. sizes.Select(size => new Scale(0, sharesSize ? sizes.Max() : size))],
                [.. sizes.Select(_ => new Scale(0, 1))],
                job.Data.InputScales),
            Step = job.Data.Step,
            Scheme = Scheme.DelayStencil,
            Method = recipe.Method,
            IsRing = job.Survey.IsRing,
            SeasonPeriod = season,
            Interpolates = seesOneValue
                && closure is MlpClosure { Layout: NetworkLayout.PerSite, Neighbours: 0 } network
                && network.Hidden.Max() >= MlpClosure.WideLayer,
        };
    }

    private static double[] Train(FitJob job, PaperRecipe recipe, ClosedModel model)
    {
        int steps = recipe.RolloutSteps ?? (model.LongestLag > 0 ? 5 : 4);
        using var loss = new RolloutLoss(
            model, job.Data.Series, recipe.OneStepIterations, steps, recipe.BatchSize, job.Options.Seed, job.Threads);
        var adam = new AdamOptions
        {
            Iterations = recipe.OneStepIterations + recipe.RolloutIterations,
            LearningRate = recipe.LearningRate,
        };
        return job.Train(loss, job.InitialParameters(model), adam, "Training with Adam");
    }
}
