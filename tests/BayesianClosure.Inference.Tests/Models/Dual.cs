using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace BayesianClosure.Inference.Tests.Models;

/// <summary>A number with its derivatives by up to eight parameters, so that a model is written only once.</summary>
internal readonly record struct Dual(double Value, Vector512<double> Slopes)
{
    public static implicit operator Dual(double value) => new(value, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Slopes + b.Slopes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator -(Dual a, Dual b) => new(a.Value - b.Value, a.Slopes - b.Slopes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(double a, Dual b) => new(a * b.Value, a * b.Slopes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual operator *(Dual a, Dual b) =>
        new(a.Value * b.Value, (a.Slopes * b.Value) + (b.Slopes * a.Value));

    public static Dual Parameter(ReadOnlySpan<double> position, int index) =>
        new(position[index], Vector512<double>.Zero.WithElement(index, 1));

    public static Dual Log(Dual x) => new(Math.Log(x.Value), x.Slopes * (1 / x.Value));

    /// <summary>log N(residual; 0, variance), up to a constant.</summary>
    public static Dual LogNormal(Dual residual, Dual variance)
    {
        double ratio = residual.Value / variance.Value;
        return new(
            -0.5 * ((residual.Value * ratio) + Math.Log(variance.Value)),
            (variance.Slopes * (0.5 * ((ratio * ratio) - (1 / variance.Value)))) - (residual.Slopes * ratio));
    }

    public double Unpack(Span<double> gradient)
    {
        for (int i = 0; i < gradient.Length; i++)
        {
            gradient[i] = Slopes[i];
        }

        return Value;
    }
}
