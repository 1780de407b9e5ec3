using System.Runtime.ExceptionServices;

namespace BayesianClosure.Forecasting;

/// <summary>
/// Parallel loops that hand out items one at a time, and throw a failure as itself and not as an aggregate.
/// </summary>
internal static class Parallelism
{
    public static void For(int count, ParallelOptions options, Action<int> work) =>
        For<IDisposable?>(count, options, () => null, (index, _) => work(index));

    /// <summary>Gives each thread its own working memory.</summary>
    public static void For<TMemory>(int count, ParallelOptions options, Func<TMemory> create, Action<int, TMemory> work)
        where TMemory : IDisposable?
    {
        int claimed = 0;
        try
        {
            Parallel.For(0, Math.Min(count, options.MaxDegreeOfParallelism), options, (_, loop) =>
            {
                using TMemory memory = create();
                for (int next; !loop.IsExceptional && (next = Interlocked.Increment(ref claimed)) <= count;)
                {
                    options.CancellationToken.ThrowIfCancellationRequested();
                    work(next - 1, memory);
                }
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
