namespace BayesianClosure.Native;

/// <summary>What a function returns, numbered as in bayesclosure.h.</summary>
internal enum Status
{
    Ok = 0,
    BadArgument = 1,
    BadHandle = 2,
    BadPath = 3,
    BadData = 4,
    Busy = 5,
    Failed = 7,
}

/// <summary>A failure whose status the type of an ordinary exception would not tell.</summary>
internal sealed class StatusException(Status status, string message) : Exception(message)
{
    public Status Status => status;
}
