using BayesianClosure.Data;

namespace Lorenz96Sample;

/// <summary>A record to learn from, and one that no fit sees, on which to score forecasts.</summary>
internal sealed record Experiment(Lorenz96 Physics, Trajectory Observed, Trajectory Unseen, VerificationOptions Scoring)
{
    /// <summary>The true model and its coupling term on the unseen record, where they are known.</summary>
    public (TwoScaleLorenz96 Model, Trajectory Coupling)? Truth { get; private init; }

    /// <summary>The paper's data: 100 time units with 3% noise. Forecasts start from another, exact run.</summary>
    public static Experiment Simulated(double step, double forcing, long seed)
    {
        var model = new TwoScaleLorenz96 { Forcing = forcing };
        Trajectory observed = model.Simulate(duration: 100, seed, step).Slow.Observe(noise: 0.03, seed);
        Lorenz96Run unseen = model.Simulate(duration: 605, seed: -1, step);
        var scoring = new VerificationOptions
        {
            Leads = LeadsUpTo(int.MaxValue, step),
            From = 203,
            MaxStarts = 200,
            ExactHistory = true,
        };
        Trajectory Later(Trajectory run) => new(run.Values, run.Dimension, new TimeAxis(start: 200, step));
        return new(model.Resolved, observed, Later(unseen.Slow), scoring) { Truth = (model, Later(unseen.Coupling)) };
    }

    /// <summary>Learns from the first three quarters of a given record, and forecasts the rest.</summary>
    public static Experiment FromFile(string path, double step, double forcing)
    {
        Trajectory record = TrajectoryFile.Read(path, new ReadOptions { FallbackStep = step });
        int split = Math.Max(record.Length * 3 / 4, 1);
        var scoring = new VerificationOptions
        {
            Leads = LeadsUpTo((record.Length - split) / 2, record.Time.Step),
            From = record.Time[split],
            MaxStarts = 200,
        };
        return new(new Lorenz96(record.Dimension, forcing), record.Slice(0, split), record, scoring);
    }

    private static int[] LeadsUpTo(int most, double step)
    {
        double[] times = [0.2, 0.5, 1, 2];
        return
        [
            .. times.Select(time => (int)Math.Round(time / step)).Where(lead => lead > 0 && lead <= most).Distinct()
                .DefaultIfEmpty(1),
        ];
    }
}
