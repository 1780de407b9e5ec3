namespace BayesianClosure;

/// <summary>The default recipe: search, calibrate, train on everything, sample.</summary>
internal static class FilterFit
{
    public static ClosureModel Run(FitJob job, FilterRecipe recipe)
    {
        int decorrelationTime = LagCandidates.DecorrelationTime(job.Data);
        var trainer = new FilterTrainer(job, recipe);
        var trials = new Trials(job, trainer, decorrelationTime);
        var search = new SettingSearch(job, recipe, trainer, trials, decorrelationTime);
        Setting setting = search.Choose();
        job.Note($"Chose {setting}.");

        // One fifth of a record is too little to calibrate on: its weather would decide the factor.
        Fold[] folds = recipe.SpreadFactor is null ? search.AllFolds : search.AllFolds[^1..];
        double[] lastTrial = trials.Train([setting], folds)[0][^1];
        double spreadFactor = recipe.SpreadFactor ?? Calibrate(job, trials, trials.Fit(setting, folds));
        job.Note(FormattableString.Invariant($"The forcing is scaled by {spreadFactor:F2} in forecasts."));

        Window[] all = job.Data.Stretches(setting.Lags[^1]);
        double[] trained = trainer.Final(setting, lastTrial, all);
        FittedClosure fit = trainer.Fitted(setting, trained, all) with { SpreadFactor = spreadFactor };
        var parameters = new FittedParameters(trained);
        if (job.Options.SamplePosterior)
        {
            ClosedModel model = trainer.ModelFor(setting, holdsHidden: recipe.Sampled == SampledWeights.OutputLayer);
            using var density =
                new FilterPosterior(model, job.Data.Series, all, new(model, setting.Shrinkage), job.Threads);
            parameters = SubspaceSampling.Run(job, model, density, trained, recipe.Sampled);
        }

        return job.Finish(
            fit,
            parameters,
            job.StartNotes() with
            {
                Shrinkage = setting.Shrinkage,
                Horizon = setting.Horizon,
                LagTrials = search.LagTrials,
            });
    }

    private static double Calibrate(FitJob job, Trials trials, (Fold Fold, FittedClosure Fit)[] fits) =>
        SpreadCalibration.Find(
            factor => trials.Forecast(fits, factor, tally => tally.SpreadOverError),
            done => job.Report("Calibrating the spread", done));
}
