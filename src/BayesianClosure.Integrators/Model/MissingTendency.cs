namespace BayesianClosure.Integrators;

/// <summary>
/// The rate of change between samples that the physics leaves unexplained. Observation noise of variance σ² adds
/// 2σ²/Δt² to its variance and −σ²/Δt² to its autocovariance at lag 1, and nothing at lag 2, which tells the two apart.
/// </summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Signal">Roughly its standard deviation without the noise.</param>
/// <param name="Noise">Roughly σ/Δt.</param>
/// <param name="Memory">Roughly its autocorrelation over two samples, without the noise.</param>
internal readonly record struct MissingTendency(double Mean, double Signal, double Noise, double Memory = 0)
{
    private const int WidestAverage = 16;

    /// <summary>The estimate is rough, and in training a longer memory would hide the closure.</summary>
    private const double MostUnderNoise = 0.8;

    /// <summary>Pools runs of rates, or returns null where no two neighbouring samples were observed.</summary>
    public static MissingTendency? Of(double[][] runs)
    {
        double mean = Average(runs.SelectMany(run => run)).Mean;
        Moments moments = MomentsOf(runs, mean, width: 1);
        if (double.IsNaN(moments.Variance))
        {
            return null;
        }

        double memory = moments.Noise < moments.Signal ? moments.Memory : MemoryUnderNoise(runs, mean, moments);
        return new(mean, Math.Sqrt(moments.Signal), Math.Sqrt(moments.Noise), double.IsFinite(memory) ? memory : 0);
    }

    /// <summary>
    /// Strong noise hides the memory of single rates. It cancels in their running means, so those are widened until a
    /// memory stands out. Without one, this is 0.
    /// </summary>
    private static double MemoryUnderNoise(double[][] runs, double mean, Moments moments)
    {
        while (!moments.HasMemory && moments.Width < WidestAverage)
        {
            int width = moments.Width;
            runs = [.. runs.Select(run => run.Zip(run.Skip(width), (a, b) => (a + b) / 2).ToArray())];
            moments = MomentsOf(runs, mean, 2 * width);
        }

        return moments.HasMemory ? Math.Min(Math.Pow(moments.Memory, 1.0 / moments.Width), MostUnderNoise) : 0;
    }

    private static Moments MomentsOf(double[][] runs, double mean, int width)
    {
        (double Mean, int Count) Products(int lag) =>
            Average(runs.SelectMany(run => run.Zip(run.Skip(lag), (a, b) => (a - mean) * (b - mean))));
        (double second, int pairs) = Products(2 * width);
        return new(width, Products(0).Mean, Products(width).Mean, second, pairs);
    }

    private static (double Mean, int Count) Average(IEnumerable<double> values)
    {
        (double sum, int count) = (0, 0);
        foreach (double value in values.Where(double.IsFinite))
        {
            (sum, count) = (sum + value, count + 1);
        }

        return (sum / count, count);
    }

    /// <summary>The autocovariances of running means of the rates, at lags of zero, one and two widths.</summary>
    private readonly record struct Moments(int Width, double Variance, double First, double Second, int Pairs)
    {
        public double Noise => double.IsNaN(Second - First) ? 0 : Math.Clamp(Second - First, 0, 0.495 * Variance);

        public double Signal => Variance - 2 * Noise;

        public double Memory => Second / Signal;

        /// <summary>Whether the second is three standard errors above zero, by Bartlett's formula.</summary>
        public bool HasMemory =>
            Second > 3 * Math.Sqrt((Variance * Variance + 2 * Noise * Noise + (Width - 1) * Signal * Signal) / Pairs);
    }
}
