namespace BayesianClosure.Reporting;

internal static class Spacing
{
    /// <summary>
    /// Up to <paramref name="most"/> evenly spaced indices, with the first and, if two fit, the last.
    /// </summary>
    public static IEnumerable<int> Evenly(int count, int most) => count <= most
        ? Enumerable.Range(0, count)
        : Enumerable.Range(0, most).Select(i => (int)((long)i * (count - 1) / Math.Max(most - 1, 1)));
}
