namespace BayesianClosure;

/// <summary>What the search of the default recipe chooses.</summary>
/// <param name="Lags">The lags, ascending.</param>
/// <param name="Shrinkage">The factor on the prior's spread.</param>
/// <param name="SeasonPeriod">The season that the closure sees, if any.</param>
internal sealed record Setting(int[] Lags, double Shrinkage, double? SeasonPeriod)
{
    public override string ToString() => FormattableString.Invariant(
        $"lags {string.Join(',', Lags)}, shrinkage {Shrinkage}{(SeasonPeriod is null ? "" : ", with the season")}");
}

/// <summary>Builds the model for a setting, and trains it under the filter likelihood.</summary>
internal sealed class FilterTrainer(FitJob job, FilterRecipe recipe)
{
    private readonly int substeps = Substeps.Choose(job);

    public ClosedModel ModelFor(Setting setting) => new()
    {
        Physics = job.Physics,
        Closure = job.Options.Closure ?? new MlpClosure { Hidden = job.Survey.IsRing ? [16, 16] : [16] },
        Lags = setting.Lags,
        Scaling = job.Survey.Scaling,
        Step = job.Data.Step,
        Substeps = substeps,
        IsRing = job.Survey.IsRing,
        SeasonPeriod = setting.SeasonPeriod,
        ForcingFollowsState = recipe.ForcingFollowsState,
    };

    /// <summary>A short training on part of the data, for the search.</summary>
    public double[] Trial(Setting setting, IReadOnlyList<Window> stretches, int threads) =>
        Train(setting, stretches, recipe.Iterations / 3, threads, stage: null);

    /// <summary>The full training on all of it.</summary>
    public double[] Final(Setting setting) =>
        Train(setting, job.Data.Stretches(setting.Lags[^1]), recipe.Iterations, job.Threads, "Training with Adam");

    private double[] Train(Setting setting, IReadOnlyList<Window> stretches, int iterations, int threads, string? stage)
    {
        ClosedModel model = ModelFor(setting);
        double[] start = job.InitialParameters(model);
        for (int group = 0; group < model.Noise.Groups; group++)
        {
            start[model.Noise.ObservationNoiseIndex(group)] = Math.Log(job.Survey.NoiseGuesses[group]);
            start[model.Noise.KickIndex(group)] = -0.5;
        }

        using var loss = new FilterLoss(model, job.Data.Series, stretches, new(model, setting.Shrinkage), job.Options.Seed, threads);
        var adam = new AdamOptions
        {
            Iterations = iterations,
            LearningRate = recipe.LearningRate,
            Schedule = LearningRateSchedule.OneCycle,
            MaxGradientNorm = 1,
        };
        return job.Train(loss, start, adam, stage);
    }
}
