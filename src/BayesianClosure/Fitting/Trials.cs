namespace BayesianClosure;

/// <summary>Trains settings on part of the record, and scores them on the part that was held out.</summary>
internal sealed class Trials(FitJob job, FilterTrainer trainer, int decorrelationTime)
{
    private const int ScoreWindow = 32, StartsInAll = 512;

    private readonly Trajectory[] records = [.. job.Data.Series.Select(job.Data.Variables.Join)];
    private int finished;

    /// <summary>About how many trainings there will be, for the progress reports.</summary>
    public int Planned { get; set; } = 1;

    private bool IsHostRecorded => job.Physics is HostModel { CanStep: false };

    /// <summary>The parameters, [candidate][fold]. The journal spares any training that was done before.</summary>
    public double[][][] Train(Setting[] candidates, Fold[] folds)
    {
        (Setting Setting, Fold Fold)[] all = [.. from setting in candidates from fold in folds select (setting, fold)];
        string[] stages = [.. all.Select(trial => $"trial: {trial.Setting}, fold {trial.Fold.Number}")];
        double[][] trained = job.RunAll(stages, (index, threads) =>
        {
            double[] parameters = trainer.Trial(all[index].Setting, all[index].Fold.Training, threads);
            double share = (double)Interlocked.Increment(ref finished) / Planned;
            job.Report("Trying settings on held-out data", Math.Min(share, 1));
            return parameters;
        });
        return [.. trained.Chunk(folds.Length)];
    }

    /// <summary>A training before the search, which only has to be good enough to filter the record.</summary>
    public double[] Pilot(Setting setting, Fold fold) =>
        job.RunAll(["pilot"], (_, threads) => trainer.Trial(setting, fold.Training, threads))[0];

    /// <summary>The log likelihood of each held-out window, [candidate][window].</summary>
    public double[][] LogLikelihoods(Setting[] candidates, Fold[] folds)
    {
        double[] Score(Setting setting, Fold fold, double[] parameters)
        {
            using FilterPosterior posterior = trainer.PosteriorOf(setting, fold.HeldOut, threads: 1);
            return FilterResiduals.LogLikelihoods(
                posterior, [.. fold.HeldOut.SelectMany(stretch => stretch.Split(ScoreWindow))], parameters);
        }

        return
        [
            .. candidates.Zip(Train(candidates, folds), (setting, trained) =>
                folds.SelectMany((fold, i) => Score(setting, fold, trained[i])).ToArray()),
        ];
    }

    /// <summary>A setting's training on each fold, ready to forecast.</summary>
    public (Fold Fold, ModelContents Fit)[] Fit(Setting setting, Fold[] folds) =>
    [
        .. folds.Zip(
            Train([setting], folds)[0], (fold, trained) => (fold, trainer.Fitted(setting, trained, fold.Training))),
    ];

    /// <summary>The CRPS of held-out forecasts at one, two and four decorrelation times.</summary>
    public double Crps((Fold Fold, ModelContents Fit)[] fits) =>
        Forecast(fits, spreadFactor: 1, [4, 2, 1], tally => tally.Crps);

    /// <summary>
    /// Their spread over error. A column's is taken at shorter leads, since its slow drift is the closure's error: the
    /// posterior allows for that, and a forcing large enough to cover it would be too large at first.
    /// </summary>
    public double SpreadOverError((Fold Fold, ModelContents Fit)[] fits, double spreadFactor) =>
        Forecast(fits, spreadFactor, trainer.Column is null ? [4, 2, 1] : [32, 8, 2], tally => tally.SpreadOverError);

    /// <summary>
    /// A score of held-out forecasts, as its geometric mean over variables and leads, so that each counts alike
    /// whatever its units. The leads are four decorrelation times over each divisor. A column forgets slowly and its
    /// forcing is often white, so its first step is scored too. Every setting gets the same random numbers.
    /// </summary>
    private double Forecast(
        (Fold Fold, ModelContents Fit)[] fits, double spreadFactor, int[] divisors, Func<Tally, double> score)
    {
        int shortest = fits.Min(each => each.Fold.HeldOut.Max(stretch => stretch.Length));
        int reach = Math.Min(4 * decorrelationTime, shortest / 4);
        int[] leads = [trainer.Column is null ? reach / 4 : 1, .. divisors.Select(divisor => reach / divisor)];
        var options = new VerificationOptions
        {
            Leads = [.. leads.Select(lead => Math.Max(lead, 1)).Distinct()],
            Members = 12,
            Seed = job.Options.Seed,
            Threads = job.Threads,
        };
        var sheets = new List<ScoreSheet>();
        foreach ((Fold fold, ModelContents fit) in fits)
        {
            // A recorded host has a stand-in for each series, whereas any other physics serves them all.
            Start[] starts = Start.Thin([.. StartsIn(fold, options.Leads[^1])], StartsInAll / fits.Length);
            foreach (IGrouping<int, Start> group in
                starts.GroupBy(start => IsHostRecorded ? Array.IndexOf(records, start.Record) : 0))
            {
                HybridEquation equation = fit.Equation.With(host: job.Data.Host?.Along(group.Key));
                ClosureForecaster forecaster =
                    (fit with { Equation = equation, SpreadFactor = spreadFactor }).CreateForecaster();
                VerificationOptions own = options with { Seed = options.Seed + group.Key };
                sheets.Add(new(forecaster, [.. group], own, null, job.Cancellation));
            }
        }

        // A setting under which many members blow up has no score, since their survivors would flatter it.
        if (sheets.Sum(sheet => sheet.FailedMembers) > StartsInAll / 10)
        {
            return double.NaN;
        }

        IEnumerable<double> logarithms =
            from field in Enumerable.Range(0, sheets.FirstOrDefault()?.Fields ?? 0)
            from lead in Enumerable.Range(0, options.Leads.Count)
            select Math.Log(score(Tally.Sum(sheets.Select(sheet => sheet.Total(field, lead)))));
        return Math.Exp(logarithms.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average());
    }

    private IEnumerable<Start> StartsIn(Fold fold, int lead) => fold.HeldOut.SelectMany(stretch =>
    {
        // Until the filter has settled, a start's spread says more of its wide first guess than of the model.
        int settled = Math.Min(stretch.From + FilterBatch.Settling, (stretch.From + stretch.To - lead) / 2);
        return Start.Between(records[stretch.Series], Math.Max(settled, stretch.From), stretch.To - lead + 1);
    });
}
