using System.Runtime.InteropServices;
using System.Text;

namespace BayesianClosure.Native;

/// <summary>Turns a host's pointers into checked references, and text into C strings.</summary>
internal static unsafe class Boundary
{
    public static ref T Target<T>(T* pointer, string name)
        where T : unmanaged => ref pointer is null ? ref *(T*)ThrowNull(name) : ref *pointer;

    /// <summary>An array of the host's, whose length must be the one that the model needs.</summary>
    public static Span<T> Array<T>(T* pointer, nuint length, int needed, string name)
        where T : unmanaged
    {
        if (length != (nuint)needed)
        {
            ThrowLength(length, needed, name);
        }

        return needed == 0 ? [] : MemoryMarshal.CreateSpan(ref Target(pointer, name), needed);
    }

    /// <summary>A C string that stays in place for as long as the array is reachable.</summary>
    public static byte[] Pin(string text)
    {
        byte[] pinned = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, pinned);
        return pinned;
    }

    public static nint AddressOf(byte[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    private static void* ThrowNull(string name) =>
        throw new ArgumentException($"The pointer '{name}' is null. Pass a valid address.");

    private static void ThrowLength(nuint length, int needed, string name) =>
        throw new ArgumentException($"'{name}' has the length {length}, but the model needs {needed}.");
}
