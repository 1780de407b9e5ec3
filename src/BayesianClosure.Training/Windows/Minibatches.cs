namespace BayesianClosure.Training;

/// <summary>Draws windows at random from stretches of data. An iteration's draw depends on its number alone.</summary>
internal sealed class Minibatches
{
    private readonly IReadOnlyList<Window> stretches;
    private readonly int[] ends;
    private readonly RandomStream random = new(0);
    private readonly long seed;
    private readonly int length;

    public Minibatches(IReadOnlyList<Window> stretches, int length, long seed)
    {
        (this.stretches, this.length, this.seed) = (stretches, length, seed);
        int total = 0;
        ends = [.. stretches.Select(stretch => total += stretch.Length)];
    }

    /// <summary>The number of samples in all stretches.</summary>
    public int Samples => ends[^1];

    /// <summary>Fills <paramref name="windows"/>, and returns the number of samples that they score.</summary>
    public int Draw(int iteration, Span<Window> windows)
    {
        random.Restart(seed, (long)RandomUse.Minibatch, iteration);
        int samples = 0;
        foreach (ref Window window in windows)
        {
            int place = random.Next(Samples), found = Array.BinarySearch(ends, place + 1);
            int index = found < 0 ? ~found : found;
            Window stretch = stretches[index];
            int from = Math.Max(stretch.From, stretch.To - (ends[index] - place) - length / 2);
            window = stretch with { From = from, To = Math.Min(from + length, stretch.To) };
            samples += window.Length;
        }

        return samples;
    }
}
