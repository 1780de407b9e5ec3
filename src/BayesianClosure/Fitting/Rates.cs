namespace BayesianClosure;

/// <summary>A record's rate of change between samples, beside the physics' tendency halfway between them.</summary>
internal sealed class Rates
{
    private readonly Trajectory record;
    private readonly double[] observed, resolved;

    public Rates(Trajectory record, IResolvedModel? physics)
    {
        this.record = record;
        observed = new double[(record.Length - 1) * record.Dimension];
        resolved = new double[observed.Length];
        double[] middle = new double[record.Dimension];
        double[] held = [.. Trajectory.Summarize(record).Select(variable => variable.Mean)];
        for (int sample = 0; sample + 1 < record.Length; sample++)
        {
            for (int k = 0; k < middle.Length; k++)
            {
                (double before, double after) = (record[sample, k], record[sample + 1, k]);
                observed[sample * middle.Length + k] = (after - before) / record.Time.Step;

                // The physics needs every variable, so one that is missing keeps its last value.
                held[k] = double.IsNaN(before) ? held[k] : before;
                middle[k] = double.IsNaN(before + after) ? held[k] : (before + after) / 2;
            }

            if (physics is not null && !middle.Contains(double.NaN))
            {
                PhysicsProbe.TendencyOf(physics, record.Time[sample] + record.Time.Step / 2, middle)
                    .CopyTo(resolved, sample * middle.Length);
            }
        }
    }

    /// <summary>The observed rates less a <paramref name="share"/> of the physics.</summary>
    public Trajectory Less(double share) =>
        record.WithValues([.. observed.Zip(resolved, (rate, tendency) => rate - share * tendency)], record.Time);
}
