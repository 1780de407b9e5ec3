using System.Collections.Concurrent;

namespace BayesianClosure.Native;

/// <summary>
/// The objects that a host holds, by id. Unlike a pointer, an id that is stale or made up can be recognized, since
/// none is given out twice.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<long, object> Live = new();

    /// <summary>Far from the small numbers that an uninitialized variable tends to hold.</summary>
    private static long lastId = 0x4243L << 48;

    public static long Add(object value)
    {
        long id = Interlocked.Increment(ref lastId);
        Live[id] = value;
        return id;
    }

    public static HostedModel Model(long id) => Find(id) as HostedModel ?? throw Unknown(id, "model");

    public static HostedMember Member(long id) => Find(id) as HostedMember ?? throw Unknown(id, "member");

    public static void Remove(long id) => Live.TryRemove(id, out _);

    private static object? Find(long id) => Live.TryGetValue(id, out object? value) ? value : null;

    private static StatusException Unknown(long id, string kind) =>
        new(Status.BadHandle, $"The handle {id} is no {kind}: it was freed, or never made. Pass a live {kind}.");
}
