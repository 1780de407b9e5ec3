using System.Runtime.CompilerServices;

namespace BayesianClosure.Surrogates.Kernels;

/// <summary>
/// A number that the JIT sees as a constant, so that it drops the code for rows and registers not used.
/// </summary>
internal interface ICount
{
    static abstract int Value { get; }
}

internal readonly struct One : ICount
{
    public static int Value => 1;
}

internal readonly struct Two : ICount
{
    public static int Value => 2;
}

internal readonly struct Four : ICount
{
    public static int Value => 4;
}

internal readonly struct Six : ICount
{
    public static int Value => 6;
}

internal readonly struct Eight : ICount
{
    public static int Value => 8;
}

/// <summary>One, two or four consecutive registers of a matrix row.</summary>
internal unsafe struct Strip<TVector, TRegisters>
    where TVector : struct, IVector<TVector, float>
    where TRegisters : struct, ICount
{
    private TVector first, second, third, fourth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(float* source)
    {
        first = TVector.Load(*source);
        if (TRegisters.Value >= 2)
        {
            second = TVector.Load(*source, (nuint)TVector.Width);
        }

        if (TRegisters.Value == 4)
        {
            third = TVector.Load(*source, 2 * (nuint)TVector.Width);
            fourth = TVector.Load(*source, 3 * (nuint)TVector.Width);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(float value, in Strip<TVector, TRegisters> other)
    {
        var factor = TVector.Broadcast(value);
        TVector.Accumulate(ref first, other.first, factor);
        if (TRegisters.Value >= 2)
        {
            TVector.Accumulate(ref second, other.second, factor);
        }

        if (TRegisters.Value == 4)
        {
            TVector.Accumulate(ref third, other.third, factor);
            TVector.Accumulate(ref fourth, other.fourth, factor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* destination)
    {
        TVector.Store(first, ref *destination);
        if (TRegisters.Value >= 2)
        {
            TVector.Store(second, ref destination[TVector.Width]);
        }

        if (TRegisters.Value == 4)
        {
            TVector.Store(third, ref destination[2 * TVector.Width]);
            TVector.Store(fourth, ref destination[3 * TVector.Width]);
        }
    }
}
