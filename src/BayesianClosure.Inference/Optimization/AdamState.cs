using System.Numerics;
using System.Runtime.InteropServices;

namespace BayesianClosure.Inference;

/// <summary>Adam's position and moving averages, and the update that changes them.</summary>
internal sealed class AdamState
{
    private const double MeanDecay = 0.9, SquareDecay = 0.999, Epsilon = 1e-8;

    private readonly int dimension;

    // Padded to whole vectors, so that the update needs no scalar tail.
    private readonly double[] position, gradient, mean, square;
    private int iteration, updates, skippedInARow;

    public AdamState(ReadOnlySpan<double> start)
    {
        dimension = start.Length;
        int padded = (dimension + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        (position, gradient) = (new double[padded], new double[padded]);
        (mean, square) = (new double[padded], new double[padded]);
        start.CopyTo(position);
    }

    public int Iteration => iteration;

    public int SkippedInARow => skippedInARow;

    public Span<double> Position => position.AsSpan(0, dimension);

    public Span<double> Gradient => gradient.AsSpan(0, dimension);

    public void Skip() => (iteration, skippedInARow) = (iteration + 1, skippedInARow + 1);

    /// <summary>Takes one step, in a single pass over memory.</summary>
    public void Update(double learningRate, double gradientScale)
    {
        (iteration, updates, skippedInARow) = (iteration + 1, updates + 1, 0);
        double squareBias = Math.Sqrt(1 - Math.Pow(SquareDecay, updates));
        double stride = learningRate * squareBias / (1 - Math.Pow(MeanDecay, updates));
        var epsilon = new Vector<double>(Epsilon * squareBias);
        Span<Vector<double>> x = Vectors(position), g = Vectors(gradient), m = Vectors(mean), v = Vectors(square);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> slope = g[i] * gradientScale;
            Vector<double> first = m[i] = FlushTiny((m[i] * MeanDecay) + (slope * (1 - MeanDecay)));
            Vector<double> second = v[i] = FlushTiny((v[i] * SquareDecay) + (slope * slope * (1 - SquareDecay)));
            x[i] -= first * stride / (Vector.SquareRoot(second) + epsilon);
        }
    }

    public void Exchange(StateExchange state)
    {
        state.Value(ref iteration);
        state.Value(ref updates);
        state.Value(ref skippedInARow);
        state.Values(Position);
        state.Values(mean.AsSpan(0, dimension));
        state.Values(square.AsSpan(0, dimension));
    }

    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    // The averages of a weight without gradient would decay to subnormal numbers, which are slow, and stay there.
    private static Vector<double> FlushTiny(Vector<double> values) =>
        Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(values), new(1e-200)), Vector<double>.Zero, values);
}
