namespace BayesianClosure.Forecasting;

/// <summary>Forecasters that need no closure, against which to judge one.</summary>
public static class ReferenceForecaster
{
    /// <summary>Every member stays at the last value observed.</summary>
    public static IEnsembleForecaster Persistence { get; } = new MemberByMember(1, (history, _, states) =>
    {
        for (int variable = 0; variable < history.Dimension; variable++)
        {
            double last = LastObserved(history, history.Length - 1, variable);
            for (int i = variable; i < states.Length; i += history.Dimension)
            {
                states[i] = last;
            }
        }
    });

    /// <summary>
    /// Every member replays <paramref name="past"/> from a random time. With a calendar and two years of record or
    /// more, that time lies in the same season as the start.
    /// </summary>
    public static IEnsembleForecaster Climatology(IReadOnlyList<Trajectory> past)
    {
        IReadOnlyList<VariableSummary> variables = Trajectory.Summarize(past);
        return new MemberByMember(1, (history, random, states) =>
        {
            Require.That(
                history.Dimension == variables.Count,
                $"The history has {history.Dimension} variables, but the climatology has {variables.Count}.");
            Trajectory record = past[random.Next(past.Count)];
            double year = record.Time.YearLength / record.Time.Step ?? 0;
            bool isSeasonal = year > 1 && record.Length >= 2 * year;
            double phase = isSeasonal ? (record.Time.PositionOf(history.Time[history.Length]) % year + year) % year : 0;
            double period = isSeasonal ? year : 1, span = Math.Floor(record.Length / period) * period;
            double first = phase + random.Next((int)(record.Length / period)) * period;
            for (int i = 0; i < states.Length; i++)
            {
                (int step, int variable) = Math.DivRem(i, variables.Count);
                double value = record[Math.Min((int)Math.Round((first + step) % span), record.Length - 1), variable];
                for (int tries = 0; double.IsNaN(value) && tries < 100; tries++)
                {
                    value = record[random.Next(record.Length), variable];
                }

                states[i] = double.IsNaN(value) ? variables[variable].Mean : value;
            }
        });
    }

    /// <summary>
    /// The best that can be expected of any closure: the true model, started from the exact slow variables. Its fast
    /// variables start at random and are driven by the last model time unit of the history.
    /// </summary>
    /// <param name="model">The true model.</param>
    /// <param name="interval">The time between the histories' samples.</param>
    public static IEnsembleForecaster PerfectModel(TwoScaleLorenz96 model, double interval = 0.01)
    {
        ArgumentNullException.ThrowIfNull(model);
        Require.Positive(interval, "The sampling interval");
        int driven = (int)Math.Ceiling(1 / interval - 1e-6), sites = model.Sites;
        return new MemberByMember(driven + 1, (history, random, states) =>
        {
            Require.That(
                history.Dimension == sites && Math.Abs(history.Time.Step / interval - 1) < 1e-4,
                $"The history has {history.Dimension} variables at a step of {history.Time.Step}, but the perfect "
                + $"model needs {sites} at a step of {interval}.");
            var state = new TwoScaleState(model);
            state.RandomizeFast(random);
            double[] drive = new double[sites];
            for (int sample = history.Length - 1 - driven; sample < history.Length - 1; sample++)
            {
                history[sample].CopyTo(state.Slow);
                for (int site = 0; site < sites; site++)
                {
                    drive[site] = (history[sample + 1, site] - history[sample, site]) / interval;
                }

                model.Advance(state, interval, drive);
            }

            history[history.Length - 1].CopyTo(state.Slow);
            for (int first = 0; first < states.Length; first += sites)
            {
                model.Advance(state, interval);
                state.Slow.CopyTo(states.AsSpan(first));
            }
        });
    }

    private static double LastObserved(Trajectory history, int sample, int variable)
    {
        while (sample > 0 && double.IsNaN(history[sample, variable]))
        {
            sample--;
        }

        return history[sample, variable];
    }
}
