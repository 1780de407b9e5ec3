namespace BayesianClosure;

/// <summary>
/// Passes reports on at once and one at a time, where <see cref="Progress{T}"/> would queue them out of order.
/// </summary>
internal sealed class Relay<T>(Action<T> report) : IProgress<T>
{
    private readonly Lock gate = new();

    public void Report(T value)
    {
        lock (gate)
        {
            report(value);
        }
    }
}
