namespace BayesianClosure;

/// <summary>The default recipe: search, calibrate, train on everything, sample.</summary>
internal static class FilterFit
{
    private const string ToleranceStage = "the spread's tolerance";

    public static ClosureModel Run(FitJob job, FilterRecipe recipe)
    {
        // A checkpoint of the first release is calibrated without a tolerance, so that it ends as it did.
        double tolerance = job.Journal.Allows(ToleranceStage)
            ? job.Journal.Remember(ToleranceStage, () => [SpreadCalibration.Tolerance])[0]
            : 0;
        int decorrelationTime = LagCandidates.DecorrelationTime(job.Data);
        var trainer = new FilterTrainer(job, recipe);
        var trials = new Trials(job, trainer, decorrelationTime);
        var search = new SettingSearch(job, recipe, trainer, trials, decorrelationTime);
        if (trainer.HostNeedsFilter)
        {
            trainer.RefreshHost(search.Pilot, trials.Pilot(search.Pilot, search.AllFolds[^1]));
        }

        Setting setting = search.Choose();
        job.Note($"Chose {setting}.");

        // One fifth of a record is too little to calibrate on: its weather would decide the factor.
        Fold[] folds = recipe.SpreadFactor is null ? search.CalibrationFolds : search.AllFolds[^1..];
        double[] lastTrial = trials.Train([setting], folds)[0][^1];
        double spreadFactor = recipe.SpreadFactor ?? Calibrate(job, trials, trials.Fit(setting, folds), tolerance);
        job.Note(FormattableString.Invariant($"The forcing is scaled by {spreadFactor:F2} in forecasts."));

        if (trainer.HostNeedsFilter)
        {
            trainer.RefreshHost(setting, lastTrial);
        }

        Window[] all = job.Data.Stretches(setting.Lags[^1]);
        double[] trained = trainer.Final(setting, lastTrial, all);
        ModelContents fit = trainer.Fitted(setting, trained, all) with { SpreadFactor = spreadFactor };
        if (job.Options.SamplePosterior)
        {
            using FilterPosterior posterior =
                trainer.PosteriorOf(
                    setting, all, job.Threads, holdsHidden: recipe.Sampled == SampledWeights.OutputLayer);

            // A closure without hidden weights, such as a polynomial, is all output layer, and is sampled as it is.
            SampledWeights choice =
                recipe.Sampled == SampledWeights.Linearized && fit.Equation.Blocks.All(block => block.IsOutput)
                    ? SampledWeights.OutputLayer
                    : recipe.Sampled;
            fit = choice == SampledWeights.Linearized
                ? LinearizedSampling.Run(job, fit, posterior, setting)
                : fit with { Parameters = SubspaceSampling.Run(job, fit.Equation, posterior, trained, choice) };
        }

        job.Notes =
            job.Notes with { Shrinkage = setting.Shrinkage, Horizon = setting.Horizon, LagTrials = search.LagTrials };
        return job.Finish(fit);
    }

    private static double Calibrate(FitJob job, Trials trials, (Fold Fold, ModelContents Fit)[] fits, double tolerance)
    {
        double found = SpreadCalibration.Find(
            factor => trials.SpreadOverError(fits, factor),
            done => job.Report("Calibrating the spread", done),
            job.Warnings.Add,
            tolerance);

        // A replay takes the errors of guessed host changes for the closure's, so it can only bound the factor.
        return job.Data.Host is { IsOftenGuessed: true } ? Math.Min(found, 1) : found;
    }
}
