namespace BayesianClosure.Inference;

/// <summary>A fork of a density together with what must be disposed when its user is done.</summary>
internal sealed class DensityFork : ILogDensity, IDisposable
{
    private readonly ILogDensity density;
    private readonly IDisposable? owned;

    private DensityFork(ILogDensity density, IDisposable? owned) => (this.density, this.owned) = (density, owned);

    public int Dimension => density.Dimension;

    /// <summary>Forks <paramref name="original"/>, and lets <paramref name="wrap"/> build on the fork.</summary>
    public static DensityFork Of(ILogDensity original, int threads, Func<ILogDensity, ILogDensity>? wrap = null)
    {
        ILogDensity fork = original.Fork(threads);
        return new(wrap?.Invoke(fork) ?? fork, ReferenceEquals(fork, original) ? null : fork as IDisposable);
    }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) =>
        density.Evaluate(position, gradient);

    public ILogDensity Fork(int threads) => Of(density, threads);

    public void Dispose() => owned?.Dispose();
}
