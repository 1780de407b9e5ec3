namespace BayesianClosure.Training;

/// <summary>
/// A stretch of one series whose samples from <paramref name="From"/> up to <paramref name="To"/> are scored.
/// </summary>
internal readonly record struct Window(int Series, int From, int To)
{
    public int Length => To - From;

    /// <summary>
    /// Cuts this window into the fewest equal parts that are no longer than <paramref name="longest"/>.
    /// </summary>
    public IEnumerable<Window> Split(int longest)
    {
        (Window whole, int parts) = (this, (Length + longest - 1) / longest);
        int Edge(int part) => whole.From + (int)((long)whole.Length * part / parts);
        return Enumerable.Range(0, parts).Select(part => whole with { From = Edge(part), To = Edge(part + 1) });
    }
}
