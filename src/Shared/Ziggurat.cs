namespace BayesianClosure;

/// <summary>
/// Normal variates by Marsaglia and Tsang's ziggurat. Nearly every draw costs one random word and one product,
/// which matters because a forecast draws one for each variable, member and step.
/// </summary>
internal static class Ziggurat
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 4.92867323399e-3;

    /// <summary>The half-width of each layer, from the base (widened to hold the tail's area) to the peak.</summary>
    private static readonly double[] Widths = BuildWidths();

    public static double NextNormal(RandomStream random)
    {
        while (true)
        {
            ulong bits = random.NextBits();
            int layer = (int)(bits % Layers);
            double value = ((long)bits >> 11) * (1.0 / (1L << 52)) * Widths[layer];
            if (Math.Abs(value) < Widths[layer + 1])
            {
                return value;
            }

            if (layer == 0)
            {
                return Math.CopySign(NextInTail(random), value);
            }

            if (double.Lerp(Density(Widths[layer]), Density(Widths[layer + 1]), random.NextDouble()) < Density(value))
            {
                return value;
            }
        }
    }

    private static double NextInTail(RandomStream random)
    {
        while (true)
        {
            double excess = -Math.Log(1 - random.NextDouble()) / TailStart;
            if (-2 * Math.Log(1 - random.NextDouble()) > excess * excess)
            {
                return TailStart + excess;
            }
        }
    }

    private static double Density(double value) => Math.Exp(-value * value / 2);

    private static double[] BuildWidths()
    {
        double[] widths = new double[Layers + 1];
        widths[0] = LayerArea / Density(TailStart);
        widths[1] = TailStart;
        for (int layer = 2; layer < Layers; layer++)
        {
            widths[layer] = Math.Sqrt(-2 * Math.Log(LayerArea / widths[layer - 1] + Density(widths[layer - 1])));
        }

        return widths;
    }
}
