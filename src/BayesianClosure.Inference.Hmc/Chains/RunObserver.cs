using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace BayesianClosure.Inference.Hmc;

/// <summary>Passes what the chains do to the caller's progress, sink and logger, one chain at a time.</summary>
internal sealed partial class RunObserver(SamplingOptions options, IProgress<SamplingProgress>? progress)
{
    private const int ReportsAChain = 1000;

    private readonly Lock gate = new();
    private readonly ILogger logger = options.Logger ?? NullLogger.Instance;
    private readonly (int Completed, int Divergences)[] reported = new (int, int)[options.Chains];
    private readonly int length = options.Warmup + options.Draws;
    private long completed, divergences;

    public void Resumed(int index, MarkovChain chain)
    {
        LogResumed(logger, index, chain.Completed, length);
        Report(index, chain);
    }

    public void Advanced(int index, MarkovChain chain)
    {
        if (chain.Completed == options.Warmup)
        {
            LogWarmedUp(logger, index, chain.StepSize);
        }

        if (chain.Completed == length)
        {
            LogFinished(logger, index, chain.Divergences);
        }

        if (chain.Completed == length || chain.Completed % (1 + (length / ReportsAChain)) == 0)
        {
            Report(index, chain);
        }
    }

    public void Stream(int index, int draw, ReadOnlySpan<double> position, in Transition transition)
    {
        lock (gate)
        {
            options.Sink?.Write(index, draw, position, transition);
        }
    }

    public void Flush()
    {
        lock (gate)
        {
            options.Sink?.Flush();
        }
    }

    [LoggerMessage(LogLevel.Information, "Chain {Chain} resumes after {Completed} of {Total} transitions.")]
    private static partial void LogResumed(ILogger logger, int chain, int completed, int total);

    [LoggerMessage(LogLevel.Information, "Chain {Chain} ends its warm-up with step size {StepSize}.")]
    private static partial void LogWarmedUp(ILogger logger, int chain, double stepSize);

    [LoggerMessage(LogLevel.Information, "Chain {Chain} finishes with {Divergences} divergences.")]
    private static partial void LogFinished(ILogger logger, int chain, int divergences);

    private void Report(int index, MarkovChain chain)
    {
        lock (gate)
        {
            ref (int Completed, int Divergences) last = ref reported[index - options.FirstChain];
            completed += chain.Completed - last.Completed;
            divergences += chain.Divergences - last.Divergences;
            last = (chain.Completed, chain.Divergences);
            progress?.Report(new(completed, (long)length * options.Chains, divergences));
        }
    }
}
