namespace BayesianClosure;

/// <summary>A split of the training record into a part to train on and a consecutive part to hold out.</summary>
internal sealed record Fold(Window[] Training, Window[] HeldOut)
{
    private const int Parts = 5;

    /// <summary>
    /// Holds out the last fifth of the stretches. Where that has too few values to tell settings apart, each fifth
    /// is held out in turn.
    /// </summary>
    public static Fold[] Of(Window[] stretches, int variables)
    {
        const int EnoughValues = 5000;
        long total = stretches.Sum(stretch => stretch.Length);
        int first = total * variables / Parts >= EnoughValues ? Parts - 1 : 0;
        return
        [
            .. Enumerable.Range(first, Parts - first).Select(part =>
            {
                (long from, long to) = (total * part / Parts, total * (part + 1) / Parts);
                return new Fold([.. Between(stretches, 0, from), .. Between(stretches, to, total)], [.. Between(stretches, from, to)]);
            }),
        ];
    }

    /// <summary>The samples between two places, counting through all the stretches.</summary>
    private static IEnumerable<Window> Between(Window[] stretches, long from, long to)
    {
        long passed = 0;
        foreach (Window stretch in stretches)
        {
            int Place(long place) => stretch.From + (int)Math.Clamp(place - passed, 0, stretch.Length);
            if (Place(to) > Place(from))
            {
                yield return stretch with { From = Place(from), To = Place(to) };
            }

            passed += stretch.Length;
        }
    }
}
