using MathNet.Numerics.LinearAlgebra;

namespace BayesianClosure;

/// <summary>The default recipe: search, calibrate, train on everything, sample.</summary>
internal static class FilterFit
{
    public static ClosureModel Run(FitJob job, FilterRecipe recipe)
    {
        var trainer = new FilterTrainer(job, recipe);
        int decorrelationTime = LagCandidates.DecorrelationTime(job.Data);
        var search = new SettingSearch(job, recipe, trainer, decorrelationTime);
        Setting setting = search.Choose();
        job.Note($"Chose {setting}.");
        ClosedModel model = trainer.ModelFor(setting);

        FittedClosure Fitted(double[] parameters, Window[] stretches) =>
            new(model, job.Data.Variables, new FittedParameters(parameters)) { ForcingFactor = ForcingFactor(job, model, stretches, parameters) };

        double spreadFactor = recipe.SpreadFactor ?? SpreadCalibration.Find(
            job,
            [.. search.Folds.Zip(search.Train(setting), (fold, trained) => (fold.HeldOut, Fitted(trained, fold.Training)))],
            decorrelationTime);
        job.Note(FormattableString.Invariant($"The forcing is scaled by {spreadFactor:F2} in forecasts."));

        Window[] all = job.Data.Stretches(model.LongestLag);
        double[] trained = trainer.Final(setting);
        FittedClosure fit = Fitted(trained, all) with { SpreadFactor = spreadFactor };
        if (job.Options.SamplePosterior)
        {
            using var density = new FilterPosterior(model, job.Data.Series, all, new(model, setting.Shrinkage), job.Threads);
            fit = fit with { Draws = SubspaceSampling.Run(job, model, density, trained, recipe.Sampled) };
        }

        return job.Finish(fit, job.StartHistory() with { Shrinkage = setting.Shrinkage, LagTrials = search.LagTrials });
    }

    /// <summary>The forcing is given the innovations' correlation. On a ring it is independent from site to site.</summary>
    private static double[] ForcingFactor(FitJob job, ClosedModel model, Window[] stretches, double[] parameters)
    {
        if (model.Noise.Groups == 1)
        {
            return [];
        }

        double[,] correlation = FilterResiduals.Correlation(model, job.Data.Series, FilterPosterior.Tile(stretches), parameters);
        return correlation.Cast<double>().All(double.IsFinite)
            ? Matrix<double>.Build.DenseOfArray(correlation).Cholesky().Factor.ToRowMajorArray()
            : [];
    }
}
