using System.Diagnostics;

namespace Lorenz96Sample;

/// <summary>Writes a line to standard error when a stage begins, and every few seconds while it lasts.</summary>
internal sealed class ProgressLog : IProgress<FitProgress>, IProgress<double>
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private string method = "", lastLabel = "";
    private double lastSeconds;

    public ProgressLog For(string name)
    {
        method = name;
        return this;
    }

    public void Report(FitProgress value) => Write($"{method}: {value.Stage}", value.Fraction);

    public void Report(double value) => Write("Scoring forecasts", value);

    private void Write(string label, double fraction)
    {
        lock (gate)
        {
            double seconds = clock.Elapsed.TotalSeconds;
            if (label != lastLabel || seconds - lastSeconds > 10)
            {
                Console.Error.WriteLine($"{seconds,4:F0} s  {label}{(label == lastLabel ? $", {fraction:P0}" : "")}");
                (lastLabel, lastSeconds) = (label, seconds);
            }
        }
    }
}
