using System.Runtime.CompilerServices;

namespace BayesianClosure.Surrogates.Kernels;

/// <summary>What a product does to each register of its result, while its strip is still in the cache.</summary>
internal unsafe interface IFinisher
{
    /// <param name="value">The register.</param>
    /// <param name="activation">The same place in the product's matrix of activations, if it has one.</param>
    static abstract TVector Finish<TVector>(TVector value, float* activation)
        where TVector : struct, IVector<TVector, float>;
}

internal readonly unsafe struct Unchanged : IFinisher
{
    public static TVector Finish<TVector>(TVector value, float* activation)
        where TVector : struct, IVector<TVector, float> => value;
}

/// <summary>
/// tanh as an odd rational function of degree 9 over 8, a minimax fit on ±8.3, beyond which tanh is ±1 in float32.
/// Rounding, not the fit, limits its relative error, to about 4e-7.
/// </summary>
internal readonly unsafe struct Tanh : IFinisher
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Finish<TVector>(TVector value, float* activation)
        where TVector : struct, IVector<TVector, float>
    {
        var x = TVector.Clamp(value, TVector.Broadcast(-8.3f), TVector.Broadcast(8.3f));
        TVector square = x * x, one = TVector.Broadcast(1);
        var top = TVector.MultiplyAdd(square, TVector.Broadcast(1.47113917e-8f), TVector.Broadcast(2.15552804e-5f));
        top = TVector.MultiplyAdd(top, square, TVector.Broadcast(3.55208342e-3f));
        top = TVector.MultiplyAdd(top, square, TVector.Broadcast(0.134283534f));
        var bottom = TVector.MultiplyAdd(square, TVector.Broadcast(8.32127524e-7f), TVector.Broadcast(3.37866299e-4f));
        bottom = TVector.MultiplyAdd(bottom, square, TVector.Broadcast(2.60911236e-2f));
        bottom = TVector.MultiplyAdd(bottom, square, TVector.Broadcast(0.46761681f));
        return x * TVector.MultiplyAdd(top, square, one) / TVector.MultiplyAdd(bottom, square, one);
    }
}

/// <summary>Multiplies by the slope of tanh, which its value a gives as 1 − a².</summary>
internal readonly unsafe struct TanhSlope : IFinisher
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Finish<TVector>(TVector value, float* activation)
        where TVector : struct, IVector<TVector, float>
    {
        var tanh = TVector.Load(*activation);
        return value - value * tanh * tanh;
    }
}
