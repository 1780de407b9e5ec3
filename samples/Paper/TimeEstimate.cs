using System.Diagnostics;

namespace Paper;

/// <summary>Times a few iterations of each kind on this machine, and scales them up to a whole protocol.</summary>
internal static class TimeEstimate
{
    private const int Timed = 5, LeapfrogSteps = 10;

    public static void Print(Output output, Protocol protocol, Variant[] variants, int settings)
    {
        output.Say("Timing a few iterations");
        output.Table(
            "Estimated hours of fitting on this machine, from the beginning",
            ["Model", "Fits", "Adam", "HMC", "Total"],
            variants.Select(string[] (variant) =>
            {
                (double adam, double hmc) = Hours(protocol, variant, output.Cancellation);
                double[] hours = [adam, hmc, adam + hmc];
                return [variant.Name, $"{settings}", .. hours.Select(each => $"{settings * each:F1}")];
            }));
    }

    private static (double Adam, double Hmc) Hours(Protocol protocol, Variant variant, CancellationToken cancellation)
    {
        FitOptions options = protocol.OptionsFor(variant.Delays) with
        {
            Recipe = protocol.Recipe with { OneStepIterations = Timed + 1, RolloutIterations = Timed },
            SamplePosterior = false,
        };
        var clock = Stopwatch.StartNew();
        var times = new List<double>();
        var progress = new Observer(_ => times.Add(clock.Elapsed.TotalHours));
        ClosureModel.Fit(Experiment.Main.Observed, Experiment.Main.System.Resolved, options, progress, cancellation);

        // After Adam, a fit sets γ by one gradient over the whole record, which is what a leapfrog step costs.
        double gradient = clock.Elapsed.TotalHours - times[^1];
        double[] iterations = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        return (
            Score.Median(iterations[..Timed]) * protocol.Recipe.OneStepIterations
                + Score.Median(iterations[Timed..]) * protocol.Recipe.RolloutIterations,
            gradient * LeapfrogSteps * (protocol.Warmup + protocol.Draws));
    }
}
