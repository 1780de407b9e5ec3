namespace BayesianClosure.Forecasting;

/// <summary>One member's run from one history: what it starts from, and where its results go.</summary>
internal sealed class Member(int start, int number, Series history, Trajectory? futureInputs, ForecastOptions options)
{
    /// <summary>The number of the extra run that has the most probable parameters and no noise.</summary>
    public const int MostProbable = -1;

    public int Number => number;

    public Series History => history;

    /// <summary>[step, variable], once the member has run.</summary>
    public Memory<double> States { get; set; }

    /// <summary>Likewise, if they are kept.</summary>
    public Memory<double> ClosureTerms { get; set; }

    public bool Has(Uncertainty source) => number != MostProbable && options.Sources.HasFlag(source);

    /// <summary>The stream for a source of spread, or null if this member lacks that source.</summary>
    public RandomStream? StreamFor(Uncertainty source, RandomUse use) =>
        Has(source) ? new RandomStream(options.Seed, (long)use, start, number) : null;

    /// <summary>The known inputs so many steps after the history's last sample.</summary>
    public ReadOnlySpan<double> InputsAt(int step) =>
        step <= 0 || futureInputs is null ? history.InputsAt(history.Length - 1 + step) : futureInputs[step - 1];
}
