namespace BayesianClosure.Dynamics;

/// <summary>
/// Evaluates an <see cref="IClosure"/> and its adjoint on batches, for one thread at a time. Row r of lane j is
/// element r · lanes + j, and <see cref="ClosureShape"/> gives the order of the input rows.
/// </summary>
public interface IClosureEvaluator : IDisposable
{
    /// <summary>Sets the weights for the calls that follow.</summary>
    void SetWeights(ReadOnlySpan<double> weights);

    /// <summary>
    /// Overwrites <paramref name="outputs"/>, and remembers in <paramref name="slot"/> what the adjoint needs.
    /// An evaluator without slots is passed 0.
    /// </summary>
    void Forward(int slot, ReadOnlySpan<double> inputs, Span<double> outputs);

    /// <summary>
    /// Pulls <paramref name="outputAdjoint"/> back through the last forward call of <paramref name="slot"/>, at most
    /// once for each. Overwrites <paramref name="inputAdjoint"/>, and adds to a running gradient for the weights.
    /// </summary>
    void Backward(int slot, ReadOnlySpan<double> outputAdjoint, Span<double> inputAdjoint);

    /// <summary>Adds the running gradient to <paramref name="gradient"/>, then sets it to zero.</summary>
    void FlushGradient(Span<double> gradient);
}
