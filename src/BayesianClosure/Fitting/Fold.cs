namespace BayesianClosure;

/// <summary>A split of the training record into a part to train on and a consecutive part to hold out.</summary>
internal sealed record Fold(int Number, Window[] Training, Window[] HeldOut)
{
    private const int Parts = 5;

    /// <summary>Holds out each fifth of the stretches in turn.</summary>
    public static Fold[] Of(Window[] stretches)
    {
        long total = stretches.Sum(stretch => stretch.Length);
        return
        [
            .. Enumerable.Range(0, Parts).Select(part =>
            {
                (long from, long to) = (total * part / Parts, total * (part + 1) / Parts);
                return new Fold(
                    part,
                    [.. Between(stretches, 0, from), .. Between(stretches, to, total)],
                    [.. Between(stretches, from, to)]);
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
