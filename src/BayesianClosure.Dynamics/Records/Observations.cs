namespace BayesianClosure.Dynamics;

/// <summary>Makes imperfect observations of a simulated truth.</summary>
public static class Observations
{
    /// <summary>Subsamples a record, adds independent Gaussian noise, and loses some values at random.</summary>
    /// <param name="truth">The record.</param>
    /// <param name="noise">The noise's standard deviation, as a share of each variable's own.</param>
    /// <param name="seed">Fixes the noise and the losses.</param>
    /// <param name="every">Keeps one sample in this many.</param>
    /// <param name="missing">The chance that a value is lost.</param>
    public static Trajectory Observe(this Trajectory truth, double noise, long seed, int every = 1, double missing = 0)
    {
        ArgumentNullException.ThrowIfNull(truth);
        Require.AtLeast(noise, 0, "The noise");
        Require.AtLeast(every, 1, "The subsampling");
        Require.Between(missing, 0, 1, "The share of missing values");
        IReadOnlyList<VariableSummary> variables = Trajectory.Summarize(truth);
        var errors = new RandomStream(seed, (long)RandomUse.ObservationNoise);
        var losses = new RandomStream(seed, (long)RandomUse.MissingValues);
        double[] values = new double[((truth.Length - 1) / every + 1) * truth.Dimension];
        for (int i = 0; i < values.Length; i++)
        {
            (int sample, int variable) = Math.DivRem(i, truth.Dimension);
            double error = noise * variables[variable].StandardDeviation * errors.NextNormal();
            values[i] = losses.NextDouble() < missing ? double.NaN : truth[sample * every, variable] + error;
        }

        return truth.WithValues(values, new TimeAxis(truth.Time.Start, truth.Time.Step * every, truth.Time.Scale));
    }
}
