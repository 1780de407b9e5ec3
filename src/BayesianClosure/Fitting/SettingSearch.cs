namespace BayesianClosure;

/// <summary>Chooses the shrinkage, the season and the lags, one after another, by held-out likelihood.</summary>
internal sealed class SettingSearch
{
    private const string Stage = "Choosing lags and prior";
    private const int ScoreWindow = 32;

    private readonly FitJob job;
    private readonly FilterTrainer trainer;
    private readonly int[][] lagSets;
    private readonly double[] shrinkages;
    private readonly double?[] seasons;
    private readonly int plannedTrials;
    private int finishedTrials;

    public SettingSearch(FitJob job, FilterRecipe recipe, FilterTrainer trainer, int decorrelationTime)
    {
        (this.job, this.trainer) = (job, trainer);
        lagSets = job.Options.Lags is { } given ? [[.. given.Order()]] : LagCandidates.For(job.Data, decorrelationTime);
        Folds = Fold.Of(job.Data.Stretches(lagSets[^1][^1]), job.Data.States.Count);
        seasons = Seasons(job);

        // A prior matters only where there are few values for each weight.
        double values = (double)Folds[0].Training.Sum(stretch => stretch.Length) * job.Data.States.Count;
        ClosedModel largest = trainer.ModelFor(new(lagSets[^1], 1, seasons[^1]));
        bool isScarce = values < 50.0 * largest.Blocks.Where(block => block.Shrinks).Sum(block => block.Count);
        shrinkages = recipe.Shrinkage is double shrinkage ? [shrinkage] : isScarce ? [0.03, 0.06, 0.12, 0.25, 0.5, 1] : [1];
        plannedTrials = Folds.Length * (2 * shrinkages.Length + seasons.Length + lagSets.Length - 3);
    }

    public Fold[] Folds { get; }

    /// <summary>Each set of lags that was tried, with its gain over none.</summary>
    public List<LagTrial> LagTrials { get; } = [];

    public Setting Choose()
    {
        Setting best = new(lagSets[0], shrinkages[^1], seasons[0]);
        best = Best([.. shrinkages.Select(shrinkage => best with { Shrinkage = shrinkage })]);
        best = Simplest([.. seasons.Select(season => best with { SeasonPeriod = season })]);
        if (lagSets.Length > 1)
        {
            Setting[] candidates = [.. lagSets.Select(lags => best with { Lags = lags })];
            best = Simplest(candidates);
            double[][] scores = Scores(candidates);
            double values = Folds.Sum(fold => fold.HeldOut.Sum(stretch => stretch.Length)) * (double)job.Data.States.Count;
            LagTrials.AddRange(lagSets.Zip(scores, (lags, score) =>
            {
                (double gain, double error) = Gain(score, scores[0]);
                return new LagTrial(lags, double.IsFinite(gain) ? gain / values : double.NaN, error / values);
            }));
            best = Best([.. shrinkages.Select(shrinkage => best with { Shrinkage = shrinkage })]);
        }

        job.Report(Stage, 1);
        return best;
    }

    /// <summary>Each fold's parameters for a setting.</summary>
    public double[][] Train(Setting setting) => TrainAll([setting])[0];

    private static double?[] Seasons(FitJob job)
    {
        if (job.Options.SeasonPeriod is double period)
        {
            return [period > 0 ? period : null];
        }

        double? year = job.Data.Series[0].States.Time.YearLength;
        double duration = job.Data.Series.Sum(series => series.Length) * job.Data.Step;
        return job.Data.Step < year / 2 && duration >= 2 * year ? [null, year] : [null];
    }

    /// <summary>The difference of two scores, and its standard error from their windows in pairs.</summary>
    private static (double Gain, double Error) Gain(double[] scores, double[] others)
    {
        double[] differences = [.. scores.Zip(others, (score, other) => score - other)];
        return (differences.Sum(), Math.Sqrt(Sample.SumOfSquares(differences)));
    }

    private static int IndexOfBest(double[][] scores) =>
        scores.Index().MaxBy(each => each.Item.Sum() is double sum && double.IsFinite(sum) ? sum : double.MinValue).Index;

    private Setting Best(Setting[] candidates) => candidates[candidates.Length > 1 ? IndexOfBest(Scores(candidates)) : 0];

    /// <summary>The first candidate within one standard error of the best, since they come simplest first.</summary>
    private Setting Simplest(Setting[] candidates)
    {
        if (candidates.Length == 1)
        {
            return candidates[0];
        }

        double[][] scores = Scores(candidates);
        int best = IndexOfBest(scores);
        int simplest = Array.FindIndex(scores, score => Gain(scores[best], score) is var (gain, error) && gain <= error);
        return candidates[simplest >= 0 ? simplest : best];
    }

    /// <summary>The log likelihood of each held-out window, [candidate][window].</summary>
    private double[][] Scores(Setting[] candidates)
    {
        double[] Score(Setting setting, Fold fold, double[] parameters) => FilterResiduals.LogLikelihoods(
            trainer.ModelFor(setting),
            job.Data.Series,
            [.. fold.HeldOut.SelectMany(stretch => stretch.Split(ScoreWindow))],
            parameters);
        return
        [
            .. candidates.Zip(TrainAll(candidates), (setting, trained) =>
                Folds.SelectMany((fold, i) => Score(setting, fold, trained[i])).ToArray()),
        ];
    }

    /// <summary>The parameters, [candidate][fold]. The journal spares any training that was done before.</summary>
    private double[][][] TrainAll(Setting[] candidates)
    {
        double[][] trained = new double[candidates.Length * Folds.Length][];
        var parallelism = new ParallelOptions { MaxDegreeOfParallelism = job.Threads, CancellationToken = job.Cancellation };
        Parallelism.For(trained.Length, parallelism, index =>
        {
            (int candidate, int fold) = Math.DivRem(index, Folds.Length);
            trained[index] = job.Journal.Remember($"trial: {candidates[candidate]}, fold {fold}", () =>
            {
                double[] parameters = trainer.Trial(candidates[candidate], Folds[fold].Training, Math.Max(job.Threads / trained.Length, 1));
                job.Report(Stage, Math.Min(Interlocked.Increment(ref finishedTrials) / (plannedTrials + 1.0), 1));
                return parameters;
            });
        });
        return [.. trained.Chunk(Folds.Length)];
    }
}
