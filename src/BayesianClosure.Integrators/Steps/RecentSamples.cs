using System.Runtime.CompilerServices;

namespace BayesianClosure.Integrators;

/// <summary>
/// A batch for each of the latest <paramref name="capacity"/> samples. Later samples overwrite the oldest.
/// </summary>
internal sealed class RecentSamples(int capacity, int size)
{
    private readonly Rows<double> rows = new(capacity, size);

    public Span<double> All => rows.All;

    public Span<double> this[int sample]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => rows[sample < capacity ? sample : sample % capacity];
    }
}
