namespace BayesianClosure.Training;

/// <summary>The posterior under the filter likelihood, in which each sample of the stretches is scored once.</summary>
internal sealed class FilterPosterior(
    ClosedModel model, IReadOnlyList<Series> data, IReadOnlyList<Window> stretches, FilterPrior prior, int threads)
    : ILogDensity, IDisposable
{
    private readonly WindowSum likelihood = Likelihood(model, data, Tile(stretches), threads);

    public int Dimension => model.ParameterCount;

    /// <summary>
    /// Cuts stretches into windows of up to 64 samples. Settling costs less in long windows, but their number
    /// should fill whole pairs of batches.
    /// </summary>
    public static Window[] Tile(IReadOnlyList<Window> stretches)
    {
        const int Longest = 64, Shortest = 16, Multiple = 32;
        int samples = stretches.Sum(stretch => stretch.Length);
        int count = ((samples + Longest - 1) / Longest + Multiple - 1) / Multiple * Multiple;
        int length = Math.Max((samples + count - 1) / count, Shortest);
        return [.. stretches.SelectMany(stretch => stretch.Split(length))];
    }

    public static WindowSum Likelihood(ClosedModel model, IReadOnlyList<Series> data, Window[] windows, int threads)
    {
        int longest = windows.Max(window => window.Length);
        return new(model, windows, threads, lanes => new FilterBatch(model, data, longest, lanes));
    }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) =>
        likelihood.Evaluate(position, gradient) + prior.AddTo(position, gradient);

    public ILogDensity Fork(int threads) => new FilterPosterior(model, data, stretches, prior, threads);

    public void Dispose() => likelihood.Dispose();
}
