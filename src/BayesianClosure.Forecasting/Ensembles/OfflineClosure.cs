namespace BayesianClosure.Forecasting;

/// <summary>Evaluates a fitted closure on given states, without stepping and without forcing.</summary>
internal static class OfflineClosure
{
    public static EnsembleForecast Evaluate(
        FittedClosure fit, Series record, int members, CancellationToken cancellation)
    {
        ClosedModel model = fit.Model;
        int first = model.LongestLag, variables = model.Shape.Variables;
        Require.AtLeast(members, 1, "The number of members");
        Require.That(
            record.Length > first && !record.States.Values.Contains(double.NaN),
            $"The closure needs a record of over {first} samples with no missing value. Pass a complete stretch.");
        var runs = new Trajectory[members + 1];
        var parallelism = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        Parallelism.For(
            runs.Length, parallelism, () => new Rollout(model, lanes: 1, tapedSteps: 0), (member, rollout) =>
        {
            double[] parameters = new double[model.ParameterCount];
            double[] terms = new double[(record.Length - first) * variables];
            fit.Fill(seed: 0, member < members ? member : null, parameters);
            rollout.SetParameters(parameters);
            rollout.Physics.SetStartTime(0, record.States.Time.Start);
            for (int sample = 0; sample < record.Length; sample++)
            {
                record.States[sample].CopyTo(rollout.States[sample]);
                rollout.SetInputs(sample, 0, record.InputsAt(sample));
                if (sample >= first)
                {
                    rollout.Closure.Evaluate(
                        0, sample, record.States[sample], terms.AsSpan((sample - first) * variables, variables));
                }
            }

            runs[member] = record.States.WithValues(terms, record.States.Time.From(first));
        });
        return new(runs[..^1]) { MostProbable = runs[^1] };
    }
}
