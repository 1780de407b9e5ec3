namespace BayesianClosure;

/// <summary>
/// Chooses the shrinkage, the horizon and the lags, one after another. Lags are judged by held-out likelihood, which
/// is the sharpest test. The other two trade short predictions against long ones, so held-out forecasts judge them.
/// A column's shrinkage only has to keep its network from learning the noise, so the likelihood judges that too.
/// </summary>
internal sealed class SettingSearch
{
    private const int LongestHorizon = 8;
    private const string MemoryStage = "memory is searched";

    private readonly FitJob job;
    private readonly Trials trials;
    private readonly Fold[] folds;
    private readonly int[][] lagSets;
    private readonly int[]? linearLags;
    private readonly int[] horizons;
    private readonly double[] shrinkages;
    private readonly bool isColumn, triesMemory;

    public SettingSearch(FitJob job, FilterRecipe recipe, FilterTrainer trainer, Trials trials, int decorrelationTime)
    {
        (this.job, this.trials, isColumn) = (job, trials, trainer.Column is not null);
        linearLags = LagCandidates.Linear(job);
        lagSets = job.Options.Lags is { } given ? [[.. given.Order()]]
            : isColumn ? ColumnPlan.Thin(LagCandidates.For(job.Data, decorrelationTime))
            : LagCandidates.With(LagCandidates.For(job.Data, decorrelationTime), linearLags);
        AllFolds = Fold.Of(job.Data.Stretches(lagSets[^1][^1]));

        // The last fifth alone tells settings apart, unless the record is short.
        double heldOut = (double)AllFolds[^1].HeldOut.Sum(stretch => stretch.Length) * job.Data.States.Count;
        folds = [.. AllFolds.TakeLast((int)Math.Ceiling(5000 / heldOut))];

        // A prior matters only where there are few values for each weight.
        int weights = trainer.EquationFor(new(lagSets[^1])).Blocks.Sum(block => block.Shrinks ? block.Count : 0);
        bool isScarce = 4 * heldOut < 50.0 * weights;
        shrinkages = recipe.Shrinkage is double shrinkage ? [shrinkage]
            : isColumn ? [0.01, 0.03, 0.1]
            : isScarce ? [0.05, 0.2, 0.8] : [1];

        // The sites of a ring share their noise, so only a short record of them leaves its memory in doubt.
        triesMemory = !isColumn && (isScarce || job.Survey.Grid == Grid.None) && job.Journal.Allows(MemoryStage);
        if (triesMemory)
        {
            job.Journal.Remember(MemoryStage, () => []);
        }

        // Where observations are nearly exact and model error is smooth, one-step errors show only its fastest wiggles.
        bool isSmooth =
            job.Survey.Missing.Average(missing => missing.Noise < missing.Signal ? missing.Memory : 0) > 0.7;
        int longest = isSmooth ? Math.Clamp(decorrelationTime / 2, 1, LongestHorizon) : 1;
        horizons = recipe.Horizon is int horizon
            ? [horizon]
            : [.. new[] { 1, Math.Max(longest / 3, 1), longest }.Distinct()];
        int settings = lagSets.Length + horizons.Length - 1 + (shrinkages.Length > 1 ? shrinkages.Length + 1 : 0);
        trials.Planned = triesMemory
            ? settings * folds.Length + 2 * AllFolds.Length
            : (settings - 1) * folds.Length + CalibrationFolds.Length;
    }

    public Fold[] AllFolds { get; }

    /// <summary>A column's record is long and its trainings are slow, so it is calibrated on two fifths.</summary>
    public Fold[] CalibrationFolds => isColumn ? AllFolds[^2..] : AllFolds;

    /// <summary>A setting that is cheap and safe, for use before any has been chosen.</summary>
    public Setting Pilot => new(lagSets[0], shrinkages[shrinkages.Length / 2]);

    /// <summary>Each set of lags that was tried, with its gain over none.</summary>
    public List<LagTrial> LagTrials { get; } = [];

    public Setting Choose()
    {
        if (isColumn)
        {
            return ChooseForColumn();
        }

        // Lags that turn out to matter must not be judged under a prior and a horizon chosen without them.
        var best = new Setting(linearLags ?? lagSets[lagSets.Length / 2], shrinkages[0], horizons[^1]);
        best = BestForecaster([.. shrinkages.Select(shrinkage => best with { Shrinkage = shrinkage })]);
        best = BestForecaster([.. horizons.Select(horizon => best with { Horizon = horizon })]);
        best = lagSets.Length > 1 ? ChooseLags(best) : best;
        double[] refinements = shrinkages.Length > 1 ? [0.5, 1, 2] : [1];
        best = BestForecaster([.. refinements.Select(factor => best with { Shrinkage = factor * best.Shrinkage })]);
        return triesMemory ? ChooseMemory(best) : best;
    }

    /// <summary>The difference of two scores, and its standard error from their windows in pairs.</summary>
    private static (double Gain, double Error) Gain(double[] scores, double[] others)
    {
        double[] differences = [.. scores.Zip(others, (score, other) => score - other)];
        return (differences.Sum(), Math.Sqrt(Statistics.SumOfSquares(differences)));
    }

    private static double Total(double[] scores) =>
        scores.Sum() is double sum && double.IsFinite(sum) ? sum : double.MinValue;

    private Setting ChooseForColumn()
    {
        Setting[] candidates =
            [.. shrinkages.Select(shrinkage => new Setting(lagSets[0], shrinkage, horizons[0], HasMemory: true))];
        Setting best = candidates.Length == 1
            ? candidates[0]
            : candidates.Zip(trials.LogLikelihoods(candidates, folds)).MaxBy(each => Total(each.Second)).First;
        best = lagSets.Length > 1 ? ChooseLags(best) : best;
        return BestForecaster([.. horizons.Select(horizon => best with { Horizon = horizon })]);
    }

    /// <summary>
    /// A variable's own damping and its forcing's memory can swap places, and give the same motion. No sampler crosses
    /// well between the two, and no prior that lies between them is right for both. So the forcing is white unless
    /// memory clearly predicts better, and then its memory is free. Of many unlike variables, some may have a memory
    /// that their joint score hides, so they keep the prior that shrinks instead of being made white. Noise
    /// hides most of a memory's gain, so every fifth of the record is held out in turn.
    /// </summary>
    private Setting ChooseMemory(Setting setting)
    {
        bool areMany = job.Survey.Grid == Grid.None && job.Data.States.Count > 3;
        Setting[] candidates = [areMany ? setting : setting with { HasMemory = false }, setting with { HasMemory = true }];
        double[][] scores = trials.LogLikelihoods(candidates, AllFolds);
        (double gain, double error) = Gain(scores[1], scores[0]);
        job.Note(FormattableString.Invariant($"Held-out gain of memory in the forcing: {gain:F1} ± {error:F1} nats."));
        return candidates[gain > Math.Max(2 * error, 3) || Total(scores[0]) == double.MinValue ? 1 : 0];
    }

    /// <summary>Of the lags within one standard error of the best, the linear ones, or else the shortest.</summary>
    private Setting ChooseLags(Setting setting)
    {
        double[][] scores = trials.LogLikelihoods([.. lagSets.Select(lags => setting with { Lags = lags })], folds);
        double values = folds.Sum(fold => fold.HeldOut.Sum(stretch => stretch.Length))
            * (double)job.Data.States.Count / setting.Horizon;
        foreach ((int[] lags, double[] score) in lagSets.Zip(scores))
        {
            (double gain, double error) = Gain(score, scores[0]);
            LagTrials.Add(new(lags, gain / values, error / values));
        }

        double[] best = scores.MaxBy(Total)!;
        int[][] good =
        [
            .. lagSets.Where((_, i) =>
                scores[i] == best || (Gain(best, scores[i]) is var (gain, error) && gain <= error)),
        ];
        return setting with { Lags = Array.Find(good, lags => lags.SequenceEqual(linearLags ?? [])) ?? good[0] };
    }

    /// <summary>
    /// A short record's held-out scores are noisy, and a wide prior that wins by chance lets the final training learn
    /// the noise. So without physics a prior twice as wide has to forecast 0.35% better, and 1.4% where history
    /// matters.
    /// </summary>
    private double Handicap(Setting setting) =>
        Math.Pow(setting.Shrinkage, linearLags?.Length switch { > 1 => 0.02, 1 => 0.005, _ => 0 });

    private Setting BestForecaster(Setting[] candidates)
    {
        if (candidates.Length == 1)
        {
            return candidates[0];
        }

        trials.Train(candidates, folds);
        return candidates.MinBy(candidate =>
        {
            double crps = trials.Crps(trials.Fit(candidate, folds));
            job.Note(FormattableString.Invariant($"Held-out CRPS with {candidate}: {crps:G4}."));
            return double.IsNaN(crps) ? double.MaxValue : crps * Handicap(candidate);
        })!;
    }
}
