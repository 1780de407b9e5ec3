using System.Buffers;

namespace BayesianClosure.Dynamics;

/// <summary>The adjoint of a tendency by forward differences, good to about seven digits, as a float32 network is.</summary>
internal static class NumericalAdjoint
{
    private const double RelativeStep = 3e-8;

    public static void Of(
        IResolvedModel model,
        StateBatch batch,
        ReadOnlySpan<double> tendencyAdjoint,
        Span<double> stateAdjoint,
        Span<double> parameterAdjoint)
    {
        int size = batch.States.Length, lanes = batch.Lanes, inputs = size + batch.Parameters.Length;
        double[] scratch = ArrayPool<double>.Shared.Rent(inputs + 2 * size + lanes);
        Span<double> moved = scratch.AsSpan(0, inputs), before = scratch.AsSpan(inputs, size);
        Span<double> after = scratch.AsSpan(inputs + size, size), saved = scratch.AsSpan(inputs + 2 * size, lanes);
        batch.States.CopyTo(moved);
        batch.Parameters.CopyTo(moved[size..]);
        model.Tendency(batch, before);
        for (int first = 0; first < inputs; first += lanes)
        {
            Span<double> row = moved.Slice(first, lanes);
            Span<double> result = first < size ? stateAdjoint[first..] : parameterAdjoint[(first - size)..];
            row.CopyTo(saved);
            double step = StepFor(saved);
            foreach (ref double value in row)
            {
                value += step;
            }

            model.Tendency(new StateBatch(batch.Times, moved[..size], moved[size..]), after);
            for (int lane = 0; lane < lanes; lane++)
            {
                double change = 0;
                for (int i = lane; i < size; i += lanes)
                {
                    change += tendencyAdjoint[i] * (after[i] - before[i]);
                }

                result[lane] = change / (row[lane] - saved[lane]);
            }

            saved.CopyTo(row);
        }

        ArrayPool<double>.Shared.Return(scratch);
    }

    /// <summary>The lanes together show a variable's size in its own units, even where one of them is near zero.</summary>
    private static double StepFor(ReadOnlySpan<double> lanes)
    {
        double largest = 0;
        foreach (double value in lanes)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return RelativeStep * (largest > 0 ? largest : 1);
    }
}
