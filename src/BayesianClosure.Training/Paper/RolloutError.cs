namespace BayesianClosure.Training;

/// <summary>
/// The total squared error of rollouts and its gradient: through interpolants where the model allows and they hold,
/// and otherwise from the closure itself.
/// </summary>
internal sealed class RolloutError : IDisposable
{
    /// <summary>With fewer calls of each network, its table could cost as much as they do.</summary>
    private const int LeastCalls = 1024;

    private readonly WindowSum direct;
    private readonly InterpolatedSum? interpolated;

    public RolloutError(ClosedModel model, IReadOnlyList<Series> data, int steps, Window[] windows, int threads)
    {
        WindowSum SumFor(ClosedModel of) =>
            new(of, windows, threads, lanes => RolloutBatch.Create(of, data, steps, lanes));
        direct = SumFor(model);
        long calls = (long)windows.Length * steps * model.Tableau.Stages;
        interpolated = model.Interpolates && calls >= LeastCalls ? new(model, threads, SumFor) : null;
    }

    /// <summary>The rollouts' last samples. The caller may change them between evaluations.</summary>
    public Window[] Windows => direct.Windows;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) =>
        interpolated?.Evaluate(position, gradient) ?? direct.Evaluate(position, gradient);

    public void Dispose()
    {
        direct.Dispose();
        interpolated?.Dispose();
    }
}
