namespace BayesianClosure.Native;

/// <summary>A member, with its sizes and a guard against two threads at once.</summary>
internal sealed class HostedMember(HostedModel model, long seed, double startTime)
{
    private bool isInUse;

    public OnlineClosure Closure { get; } = model.Model.CreateMember(seed, startTime);

    public int Variables { get; } = model.Model.Variables.Count;

    public int Inputs { get; } = model.Model.Inputs.Count;

    public int StateSize { get; } = model.StateSize;

    /// <summary>Threads that shared a member by mistake would otherwise mix their histories without a sign.</summary>
    public Claim Use() => Interlocked.Exchange(ref isInUse, true)
        ? throw new StatusException(Status.Busy, "Another thread is using this member. Give each thread its own.")
        : new(this);

    internal readonly ref struct Claim(HostedMember member)
    {
        public void Dispose() => Volatile.Write(ref member.isInUse, false);
    }
}
