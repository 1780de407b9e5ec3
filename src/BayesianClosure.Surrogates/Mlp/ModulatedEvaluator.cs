namespace BayesianClosure.Surrogates;

/// <summary>
/// Appends the product of each known input with each variable at the shortest lag to a closure's inputs.
/// </summary>
internal sealed class ModulatedEvaluator(
    IClosureEvaluator inner, ClosureShape shape, int lanes, int slots) : IClosureEvaluator
{
    private readonly Rows<double> tape = new(Math.Max(slots, 1), Widen(shape).Inputs * lanes);
    private readonly Rows<double> adjoint = new(1, Widen(shape).Inputs * lanes);

    /// <summary>The shape in which the products count as more known inputs, [known input, variable].</summary>
    public static ClosureShape Widen(ClosureShape shape) =>
        shape with { KnownInputs = shape.KnownInputs * (1 + shape.Variables) };

    public void SetWeights(ReadOnlySpan<double> weights) => inner.SetWeights(weights);

    public void Forward(int slot, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        Span<double> all = tape[slot];
        all.Clear();
        inputs.CopyTo(all);
        for (int i = 0; i < shape.KnownInputs * shape.Variables; i++)
        {
            (Range variable, Range known, Range product) = RowsOf(i);
            Simd.MultiplyAdd(all[variable], all[known], all[product], all[product]);
        }

        inner.Forward(slot, all, outputs);
    }

    public void Backward(int slot, ReadOnlySpan<double> outputAdjoint, Span<double> inputAdjoint)
    {
        Span<double> all = tape[slot], pulled = adjoint.All;
        inner.Backward(slot, outputAdjoint, pulled);
        for (int i = 0; i < shape.KnownInputs * shape.Variables; i++)
        {
            (Range variable, Range known, Range product) = RowsOf(i);
            Simd.MultiplyAdd(pulled[product], all[known], pulled[variable], pulled[variable]);
            Simd.MultiplyAdd(pulled[product], all[variable], pulled[known], pulled[known]);
        }

        pulled[..(shape.Inputs * lanes)].CopyTo(inputAdjoint);
    }

    public void FlushGradient(Span<double> gradient) => inner.FlushGradient(gradient);

    public void Dispose() => inner.Dispose();

    private (Range Variable, Range Known, Range Product) RowsOf(int product)
    {
        Range Row(int row) => (row * lanes)..((row + 1) * lanes);
        (int known, int variable) = Math.DivRem(product, shape.Variables);
        return (Row(variable), Row(shape.Lags * shape.Variables + known), Row(shape.Inputs + product));
    }
}
