using System.Runtime.ExceptionServices;

namespace BayesianClosure.Inference;

/// <summary>Runs a few long jobs side by side.</summary>
internal static class Workers
{
    /// <summary>Returns the number of threads that a caller's option stands for.</summary>
    public static int Count(int? threads)
    {
        Require.AtLeast(threads ?? 1, 1, "The number of threads");
        return threads ?? Environment.ProcessorCount;
    }

    /// <summary>
    /// Calls <paramref name="job"/> with each index, and with the threads that it may use itself. The first failure
    /// cancels the other jobs and is rethrown as it is, once they have all stopped.
    /// </summary>
    public static void Run(
        int jobs, int threads, Action<int, int, CancellationToken> job, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ExceptionDispatchInfo? failure = null;
        int taken = -1;

        // Pool threads would hold back a density that spreads its own work over the pool.
        Task[] others =
        [
            .. Enumerable.Range(1, Math.Min(jobs, threads) - 1).Select(_ => Task.Factory.StartNew(
                Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)),
        ];
        Work();
        Task.WaitAll(others, CancellationToken.None);
        if (failure?.SourceException is OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        failure?.Throw();

        void Work()
        {
            try
            {
                for (int index; (index = Interlocked.Increment(ref taken)) < jobs;)
                {
                    stop.Token.ThrowIfCancellationRequested();
                    job(index, Math.Max(1, (threads + jobs - 1 - index) / jobs), stop.Token);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }
        }
    }
}
