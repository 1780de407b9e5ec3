using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace BayesianClosure.Training;

/// <summary>Series of Chebyshev polynomials on [−1, 1], and their interpolation of a function at fixed nodes.</summary>
internal static class Chebyshev
{
    /// <summary>The number of terms, and of nodes.</summary>
    public const int Terms = 16;

    /// <summary>The discrete cosine transform from values to coefficients, [term, node].</summary>
    private static readonly double[][] Transform =
    [
        .. Enumerable.Range(0, Terms).Select(term => Enumerable.Range(0, Terms)
            .Select(node => (term == 0 ? 1 : 2) * Math.Cos(term * Angle(node)) / Terms)
            .ToArray()),
    ];

    public static IReadOnlyList<double> Nodes { get; } = [.. Enumerable.Range(0, Terms).Select(Angle).Select(Math.Cos)];

    /// <summary>Finds the series that takes the given values at the nodes.</summary>
    public static void Fit(ReadOnlySpan<double> values, Span<double> coefficients)
    {
        for (int term = 0; term < Terms; term++)
        {
            coefficients[term] = TensorPrimitives.Dot(Transform[term], values);
        }
    }

    /// <summary>The adjoint of <see cref="Fit"/>.</summary>
    public static void PullFit(ReadOnlySpan<double> coefficientAdjoint, Span<double> valueAdjoint)
    {
        valueAdjoint.Clear();
        for (int term = 0; term < Terms; term++)
        {
            Simd.AddScaled(valueAdjoint, coefficientAdjoint[term], Transform[term], valueAdjoint);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> coefficients, double t)
    {
        // T[k + 1] = 2t T[k] − T[k − 1], from T[−1] = t and T[0] = 1.
        (double before, double polynomial, double sum) = (t, 1, 0);
        foreach (double coefficient in coefficients)
        {
            sum += coefficient * polynomial;
            (before, polynomial) = (polynomial, 2 * t * polynomial - before);
        }

        return sum;
    }

    /// <summary>The adjoint of <see cref="Sum"/>: adds to that of the coefficients, and returns that of t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PullSum(
        ReadOnlySpan<double> coefficients, double t, double sumAdjoint, Span<double> coefficientAdjoint)
    {
        // The slope of T[k] is k U[k − 1], and the polynomials U of the second kind have the same recurrence.
        (double before, double polynomial, double secondBefore, double second, double slope) = (t, 1, -1, 0, 0);
        for (int term = 0; term < coefficients.Length; term++)
        {
            coefficientAdjoint[term] += sumAdjoint * polynomial;
            slope += coefficients[term] * term * second;
            (before, polynomial) = (polynomial, 2 * t * polynomial - before);
            (secondBefore, second) = (second, 2 * t * second - secondBefore);
        }

        return sumAdjoint * slope;
    }

    private static double Angle(int node) => Math.PI * (node + 0.5) / Terms;
}
