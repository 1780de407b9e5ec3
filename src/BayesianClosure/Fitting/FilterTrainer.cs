using MathNet.Numerics.LinearAlgebra;

namespace BayesianClosure;

/// <summary>What the search of the default recipe chooses.</summary>
/// <param name="Lags">The lags, ascending.</param>
/// <param name="Shrinkage">The factor on the prior's spread.</param>
/// <param name="Horizon">The steps between the observations that the likelihood reads.</param>
internal sealed record Setting(int[] Lags, double Shrinkage = 1, int Horizon = 1)
{
    public override string ToString() =>
        FormattableString.Invariant($"lags {string.Join(',', Lags)}, shrinkage {Shrinkage}, horizon {Horizon}");
}

/// <summary>Builds the model for a setting, and trains it under the filter likelihood.</summary>
internal sealed class FilterTrainer(FitJob job, FilterRecipe recipe)
{
    private readonly int substeps = Substeps.Choose(job);
    private readonly double? seasonPeriod = SeasonOf(job);

    private readonly IClosure closure =
        job.Options.Closure ?? new MlpClosure { Hidden = job.Survey.IsRing ? [16, 16] : [16] };

    public ClosedModel ModelFor(Setting setting, bool holdsHidden = false) => new()
    {
        Physics = job.Physics,
        Closure = holdsHidden && closure is MlpClosure network ? network with { HoldsHidden = true } : closure,
        Lags = setting.Lags,
        Scaling = job.Survey.Scaling,
        Step = job.Data.Step,
        Substeps = substeps,
        Horizon = setting.Horizon,
        IsRing = job.Survey.IsRing,
        SeasonPeriod = seasonPeriod,
        ForcingFollowsState = recipe.ForcingFollowsState,
    };

    /// <summary>A short training on part of the data, for the search and the calibration.</summary>
    public double[] Trial(Setting setting, IReadOnlyList<Window> stretches, int threads) =>
        Train(setting, Start(ModelFor(setting)), stretches, recipe.Iterations / 3, threads, stage: null);

    /// <summary>
    /// The full training on all of it. It goes on from a trial, so that it stays near what was calibrated.
    /// </summary>
    public double[] Final(Setting setting, double[] trial, Window[] stretches) =>
        Train(setting, trial, stretches, recipe.Iterations, job.Threads, "Training with Adam");

    /// <summary>
    /// Readies parameters for forecasts. Off a ring, the forcing is given the innovations' correlation.
    /// </summary>
    public FittedClosure Fitted(Setting setting, double[] parameters, Window[] stretches)
    {
        var fit = new FittedClosure(ModelFor(setting), job.Data.Variables, new FittedParameters(parameters));
        if (fit.Model.Noise.Groups == 1)
        {
            return fit;
        }

        double[,] correlation =
            FilterResiduals.Correlation(fit.Model, job.Data.Series, FilterPosterior.Tile(stretches), parameters);
        return correlation.Cast<double>().All(double.IsFinite)
            ? fit with
            {
                ForcingFactor = Matrix<double>.Build.DenseOfArray(correlation).Cholesky().Factor.ToRowMajorArray(),
            }
            : fit;
    }

    /// <summary>
    /// A record with a calendar gets the year, if it resolves it and repeats it often enough to learn from.
    /// </summary>
    private static double? SeasonOf(FitJob job)
    {
        if (job.Options.SeasonPeriod is double period)
        {
            return period > 0 ? period : null;
        }

        double? year = job.Data.Series[0].States.Time.YearLength;
        double duration = job.Data.Series.Sum(series => series.Length) * job.Data.Step;
        return job.Data.Step < year / 2 && duration >= 3 * year ? year : null;
    }

    /// <summary>
    /// Under noisy observations the likelihood has a second, poorer mode in which the forcing is white. So where the
    /// missing tendency is smooth, the forcing starts smooth and small.
    /// </summary>
    private double[] Start(ClosedModel model)
    {
        double[] start = job.InitialParameters(model);
        for (int group = 0; group < model.Noise.Groups; group++)
        {
            Increments missing = job.Survey.Missing[group];
            double memory = Math.Clamp(missing.Memory, 0, 0.9);
            start[model.Noise.ObservationNoiseIndex(group)] =
                Math.Log(Math.Max(missing.Noise / model.Scaling.Tendencies[group].Spread, 0.1));
            start[model.Noise.KickIndex(group)] = Math.Log(0.6 * (1 - memory));
            start[model.Noise.MemoryIndex(group)] = Math.Atanh(memory);
        }

        return start;
    }

    private double[] Train(
        Setting setting, double[] start, IReadOnlyList<Window> stretches, int iterations, int threads, string? stage)
    {
        ClosedModel model = ModelFor(setting);
        using var loss = new FilterLoss(
            model, job.Data.Series, stretches, new(model, setting.Shrinkage), job.Options.Seed, threads);

        // A minibatch holds much of a short record, so there is less noise to average out.
        double share = Math.Clamp(Math.Sqrt(stretches.Sum(stretch => stretch.Length) / 7500.0), 0.35, 1);
        var adam = new AdamOptions
        {
            Iterations = (int)Math.Ceiling(iterations * share),
            LearningRate = recipe.LearningRate,
            Schedule = LearningRateSchedule.OneCycle,
            MaxGradientNorm = 1,
        };
        return job.Train(loss, start, adam, stage);
    }
}
