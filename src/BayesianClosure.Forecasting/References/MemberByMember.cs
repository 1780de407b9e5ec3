namespace BayesianClosure.Forecasting;

/// <summary>
/// A forecaster from a function that fills one member's [step, variable] array from a history and a stream.
/// </summary>
internal sealed class MemberByMember(
    int historyLength, Action<Trajectory, RandomStream, double[]> run) : IEnsembleForecaster
{
    public int HistoryLength => historyLength;

    public IReadOnlyList<EnsembleForecast> Forecast(
        IReadOnlyList<Trajectory> histories,
        ForecastOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate(histories, historyLength);
        var members = new Trajectory[histories.Count * options.Members];
        int done = 0;
        void RunMember(int index)
        {
            (int start, int member) = Math.DivRem(index, options.Members);
            Trajectory history = histories[start];
            double[] states = new double[options.Steps * history.Dimension];
            run(
                history,
                new RandomStream(options.Seed, (long)RandomUse.Start, start, options.FirstMember + member),
                states);
            states.AsSpan().Replace(double.PositiveInfinity, double.NaN);
            states.AsSpan().Replace(double.NegativeInfinity, double.NaN);
            members[index] = history.WithValues(states, history.Time.From(history.Length));
            progress?.Report((double)Interlocked.Increment(ref done) / members.Length);
        }

        Workers.Run(members.Length, Workers.Count(options.Threads), (index, _, _) => RunMember(index), cancellation);
        return [.. members.Chunk(options.Members).Select(ensemble => new EnsembleForecast(ensemble))];
    }
}
