namespace BayesianClosure.Forecasting;

/// <summary>Runs the members of a fitted closure in batches, on several threads.</summary>
internal sealed class ClosureForecaster(FittedClosure fit) : IEnsembleForecaster
{
    private readonly ClosedModel model = fit.Model;

    public int HistoryLength => model.HistoryLength;

    public IReadOnlyList<EnsembleForecast> Forecast(
        IReadOnlyList<Trajectory> histories,
        ForecastOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate(histories, HistoryLength);
        int settling = model.Scheme == Scheme.HeldClosure ? HeldClosureMembers.Settling : 0;
        Series Tail(Trajectory history, int length) => Recognize(history.Slice(history.Length - length, length));
        Series[] tails =
            [.. histories.Select(history => Tail(history, Math.Min(HistoryLength + settling, history.Length)))];
        Array.ForEach(tails, tail => RequireObserved(tail.States));
        Trajectory?[] futures = FutureInputs(options, histories.Count);
        Member[][] byNumber =
        [
            .. Enumerable.Range(options.FirstMember, options.Members).Append(Member.MostProbable).Select(number =>
                tails.Select((tail, start) => new Member(start, number, tail, futures[start], options)).ToArray()),
        ];
        Run(byNumber, options, progress, cancellation);
        return
        [
            .. tails.Select((tail, start) => Gather([.. byNumber.Select(run => run[start])], tail.States, options)),
        ];
    }

    /// <summary>Picks the model's columns from a record, and checks that its times suit the model.</summary>
    public Series Recognize(Trajectory record)
    {
        Require.That(
            Math.Abs(record.Time.Step / model.Step - 1) < 1e-4,
            $"The record's step is {record.Time.Step:G6}, but the model was fitted to a step of {model.Step:G6}. "
            + $"Sample it at that step, or fit again.");
        Require.That(
            model.SeasonPeriod is null || record.Time.Scale == fit.Variables.TimeScale,
            $"The model follows the season on a time scale of {fit.Variables.TimeScale}, but the record's is "
            + $"{record.Time.Scale}. Pass a record with dates like those of the fit.");
        return fit.Variables.Split(record);
    }

    private static EnsembleForecast Gather(Member[] members, Trajectory history, ForecastOptions options)
    {
        EnsembleForecast Ensemble(Func<Member, Memory<double>> values, int firstSample, EnsembleForecast? term)
        {
            TimeAxis time = history.Time.From(firstSample);
            Trajectory[] runs =
                [.. members.Select(member => new Trajectory(values(member), time, history.Names, history.IsNamed))];
            return new(runs[..^1]) { MostProbable = runs[^1], ClosureTerm = term };
        }

        return Ensemble(
            member => member.States,
            history.Length,
            options.KeepClosureTerm ? Ensemble(member => member.ClosureTerms, history.Length - 1, null) : null);
    }

    private void RequireObserved(Trajectory tail)
    {
        Require.That(
            model.Scheme == Scheme.HeldClosure || !tail.Values.Contains(double.NaN),
            $"The paper's recipe starts from the last {HistoryLength} samples as they are, but some are missing. Fill "
            + $"them in, or use the default recipe.");
        Require.That(
            tail.Values.ContainsAnyExcept(double.NaN),
            $"The last {tail.Length} samples of the history are all missing. End it at its last observation.");
    }

    private Trajectory?[] FutureInputs(ForecastOptions options, int histories)
    {
        if (fit.Variables.Inputs.Count == 0)
        {
            return new Trajectory?[histories];
        }

        Require.That(
            options.FutureInputs?.Count == histories
                && options.FutureInputs.All(future => future.Length >= options.Steps),
            $"The model has the known inputs {string.Join(", ", fit.Variables.Inputs)}, so each history needs their "
            + $"next {options.Steps} values. Pass them as FutureInputs.");
        return [.. options.FutureInputs.Select(future => fit.Variables.InputsOf(future.Slice(0, options.Steps)))];
    }

    private void Run(
        Member[][] byNumber, ForecastOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        Member[] firsts = byNumber[0];

        // Many starts share one member's weights. A few cannot fill the lanes, so members with their own weights do,
        // unless each one's weights fill the cache alone.
        bool weightsByLane = firsts.Length < 8;
        int lanes = weightsByLane
            ? (model.WeightCount > 20_000 ? 1 : 16)
            : Math.Min(model.BestLanes, (firsts.Length + 7) / 8 * 8);

        // The lanes of a batch filter their histories in step, so those must be equally long.
        Member[][] batches =
        [
            .. byNumber.SelectMany(run => run)
                .GroupBy(member => (member.History.Length, weightsByLane ? 0 : member.Number))
                .SelectMany(alike => alike.Chunk(lanes)),
        ];
        int done = 0;
        Workers.Run<MemberBatch>(
            batches.Length,
            Workers.Count(options.Threads),
            () => model.Scheme == Scheme.HeldClosure
                ? new HeldClosureMembers(fit, options, lanes, weightsByLane)
                : new StencilMembers(fit, options, lanes, weightsByLane),
            (index, batch, stop) =>
            {
                batch.Run(batches[index], stop);
                progress?.Report((double)Interlocked.Increment(ref done) / batches.Length);
            },
            cancellation);
    }
}
