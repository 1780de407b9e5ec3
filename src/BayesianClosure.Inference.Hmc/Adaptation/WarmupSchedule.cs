namespace BayesianClosure.Inference.Hmc;

/// <summary>
/// Cuts warm-up into growing windows, each of which gives a new metric, and a last stretch for the step size alone.
/// Gradients reveal the scales within a few draws, so the first windows are very short.
/// </summary>
internal static class WarmupSchedule
{
    private const int FirstWindow = 5;
    private const double Growth = 1.5;

    /// <summary>Returns the number of transitions done at the end of each window.</summary>
    public static int[] WindowEnds(int warmup)
    {
        int last = warmup - (int)Math.Max(0.15 * warmup, Math.Min(50, 0.4 * warmup));
        var ends = new List<int>();
        double length = FirstWindow;
        for (int end = 0; end + length <= last; length *= Growth)
        {
            // A window takes in the remainder when the next would not fit.
            end = end + length + (length * Growth) > last ? last : end + (int)length;
            ends.Add(end);
        }

        return [.. ends];
    }
}
