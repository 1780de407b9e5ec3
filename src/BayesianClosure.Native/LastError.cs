using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BayesianClosure.Native;

/// <summary>Turns an exception into a status, and keeps its message for the thread that met it.</summary>
internal static unsafe class LastError
{
    [ThreadStatic]
    private static byte[]? message;

    [ThreadStatic]
    private static bool hasFailed;

    /// <summary>A literal never moves, and ends in a zero byte.</summary>
    public static nint Text => message is not null
        ? Boundary.AddressOf(message)
        : (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(hasFailed ? "There is no memory left."u8 : "\0"u8));

    public static Status Record(Exception error)
    {
        (message, hasFailed) = (null, true);
        try
        {
            message = Boundary.Pin(error.Message);
        }
        catch (OutOfMemoryException)
        {
            return Status.Failed;
        }

        return error switch
        {
            StatusException known => known.Status,
            ArgumentException => Status.BadArgument,
            IOException or UnauthorizedAccessException => Status.BadPath,
            InvalidDataException => Status.BadData,
            _ => Status.Failed,
        };
    }
}
