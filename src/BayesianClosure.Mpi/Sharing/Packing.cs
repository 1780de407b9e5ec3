namespace BayesianClosure.Mpi;

/// <summary>Lays results out as the arrays of doubles that ranks exchange, and reads them back exactly.</summary>
internal static class Packing
{
    private const int StatisticsLength = 7;

    /// <summary>Puts its length before each array, so that what several ranks joined can be split as one.</summary>
    public static double[] Join(double[][] arrays)
    {
        var joined = new List<double>(arrays.Sum(array => array.Length + 1));
        foreach (double[] array in arrays)
        {
            joined.Add(array.Length);
            joined.AddRange(array);
        }

        return [.. joined];
    }

    public static double[][] Split(ReadOnlySpan<double> joined)
    {
        List<double[]> arrays = [];
        for (; !joined.IsEmpty; joined = joined[(arrays[^1].Length + 1)..])
        {
            arrays.Add([.. joined.Slice(1, (int)joined[0])]);
        }

        return [.. arrays];
    }

    public static double[] Pack(Chain chain)
    {
        ChainStatistics total = chain.Statistics;
        return
        [
            total.Transitions, total.Divergences, total.TreeDepthHits, total.Gradients, total.WarmupGradients,
            total.AcceptanceRate, total.EBfmi,
            .. chain.Draws,
            .. chain.Transitions.SelectMany(TransitionRow.Of),
        ];
    }

    public static Chain Unpack(double[] packed, int dimension)
    {
        int values = (packed.Length - StatisticsLength) / (dimension + TransitionRow.Length) * dimension;
        return new(
            dimension,
            packed.AsSpan(StatisticsLength, values),
            packed[(StatisticsLength + values)..].Chunk(TransitionRow.Length).Select(TransitionRow.Parse),
            new()
            {
                Transitions = (int)packed[0],
                Divergences = (int)packed[1],
                TreeDepthHits = (int)packed[2],
                Gradients = (long)packed[3],
                WarmupGradients = (long)packed[4],
                AcceptanceRate = packed[5],
                EBfmi = packed[6],
            });
    }
}
