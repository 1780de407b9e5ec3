namespace BayesianClosure;

/// <summary>
/// The rate of change between samples that the physics leaves unexplained. Observation noise of variance σ² adds
/// 2σ²/Δt² to its variance and −σ²/Δt² to its autocovariance at lag 1, and nothing at lag 2, which tells the two apart.
/// </summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Signal">Roughly its standard deviation without the noise.</param>
/// <param name="Noise">Roughly σ/Δt.</param>
/// <param name="Memory">Roughly its autocorrelation over two samples, without the noise.</param>
internal readonly record struct Increments(double Mean, double Signal, double Noise, double Memory = 0)
{
    /// <summary>
    /// Each variable's increments less a <paramref name="share"/> of the physics. The sites of a ring are pooled.
    /// </summary>
    public static Increments[] Of(TrainingData data, IResolvedModel? physics, bool isRing, double share = 1)
    {
        Trajectory[] rates =
            [.. data.Series.Where(series => series.Length > 1).Select(series => Rates(series.States, physics, share))];
        int[] all = [.. Enumerable.Range(0, data.States.Count)];
        Increments Pool(params int[] variables) =>
            Of([.. variables.SelectMany(variable => rates.Select(rate => rate.Column(variable)))])
            ?? new(0, data.States[variables[0]].StandardDeviation / data.Step / 4, 0);
        return isRing ? [.. Enumerable.Repeat(Pool(all), all.Length)] : [.. all.Select(variable => Pool(variable))];
    }

    /// <summary>Returns null where no two neighbouring samples were observed.</summary>
    private static Increments? Of(double[][] runs)
    {
        static double Average(IEnumerable<double> values) =>
            values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        double mean = Average(runs.SelectMany(run => run));
        double Autocovariance(int lag) =>
            Average(runs.SelectMany(run => run.Zip(run.Skip(lag), (a, b) => (a - mean) * (b - mean))));
        (double variance, double first, double second) = (Autocovariance(0), Autocovariance(1), Autocovariance(2));
        if (double.IsNaN(variance))
        {
            return null;
        }

        double noise = double.IsNaN(second - first) ? 0 : Math.Clamp(second - first, 0, 0.495 * variance);
        double signal = variance - 2 * noise, memory = second / signal;
        return new(mean, Math.Sqrt(signal), Math.Sqrt(noise), double.IsFinite(memory) ? memory : 0);
    }

    private static Trajectory Rates(Trajectory record, IResolvedModel? physics, double share)
    {
        double[] rates = new double[(record.Length - 1) * record.Dimension], middle = new double[record.Dimension];
        double[] held = [.. Trajectory.Summarize(record).Select(variable => variable.Mean)];
        for (int sample = 0; sample + 1 < record.Length; sample++)
        {
            for (int k = 0; k < middle.Length; k++)
            {
                // The physics needs every variable, so one that is missing keeps its last value.
                double between = (record[sample, k] + record[sample + 1, k]) / 2;
                held[k] = double.IsNaN(record[sample, k]) ? held[k] : record[sample, k];
                middle[k] = double.IsNaN(between) ? held[k] : between;
            }

            double[]? resolved = physics is null || middle.Contains(double.NaN)
                ? null
                : PhysicsProbe.TendencyOf(physics, record.Time[sample] + record.Time.Step / 2, middle);
            for (int k = 0; k < middle.Length; k++)
            {
                rates[sample * middle.Length + k] =
                    (record[sample + 1, k] - record[sample, k]) / record.Time.Step - share * (resolved?[k] ?? 0);
            }
        }

        return record.WithValues(rates, record.Time);
    }
}
