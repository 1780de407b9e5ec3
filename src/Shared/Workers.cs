using System.Runtime.ExceptionServices;

namespace BayesianClosure;

/// <summary>
/// Hands jobs to threads, one at a time. The first failure cancels the other jobs and is rethrown as it is, once they
/// have all stopped.
/// </summary>
internal static class Workers
{
    /// <summary>Returns the number of threads that a caller's option stands for.</summary>
    public static int Count(int? threads)
    {
        Require.AtLeast(threads ?? 1, 1, "The number of threads");
        return threads ?? Environment.ProcessorCount;
    }

    /// <summary>Calls <paramref name="job"/> with each index, and with the threads that it may use itself.</summary>
    public static void Run(
        int jobs, int threads, Action<int, int, CancellationToken> job, CancellationToken cancellation) =>
        Run<IDisposable?>(
            jobs,
            threads,
            () => null,
            (index, _, stop) => job(index, Math.Max(1, (threads + jobs - 1 - index) / jobs), stop),
            cancellation);

    /// <summary>Calls <paramref name="job"/> with each index, and with its thread's own working memory.</summary>
    public static void Run<TMemory>(
        int jobs,
        int threads,
        Func<TMemory> createMemory,
        Action<int, TMemory, CancellationToken> job,
        CancellationToken cancellation)
        where TMemory : IDisposable?
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        ExceptionDispatchInfo? failure = null;
        int taken = -1;

        // Pool threads would hold back a job that spreads its own work over the pool.
        Task[] others =
        [
            .. Enumerable.Range(0, Math.Min(jobs, threads)).Skip(1).Select(_ => Task.Factory.StartNew(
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
                using TMemory memory = createMemory();
                for (int index; (index = Interlocked.Increment(ref taken)) < jobs;)
                {
                    stop.Token.ThrowIfCancellationRequested();
                    job(index, memory, stop.Token);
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
