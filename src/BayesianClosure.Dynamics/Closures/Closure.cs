namespace BayesianClosure.Dynamics;

/// <summary>
/// Writes a closure's value for one case to <paramref name="outputs"/>, which starts as zeros.
/// <paramref name="inputs"/> are standardized, in the order that <see cref="ClosureShape"/> gives.
/// </summary>
public delegate void ClosureFunction(ReadOnlySpan<double> inputs, ReadOnlySpan<double> weights, Span<double> outputs);

/// <summary>
/// Adds the transposed Jacobians of a <see cref="ClosureFunction"/>, times <paramref name="outputAdjoint"/>, to
/// <paramref name="inputAdjoint"/> and <paramref name="weightAdjoint"/>.
/// </summary>
public delegate void ClosureAdjoint(
    ReadOnlySpan<double> inputs,
    ReadOnlySpan<double> weights,
    ReadOnlySpan<double> outputAdjoint,
    Span<double> inputAdjoint,
    Span<double> weightAdjoint);

/// <summary>Makes an <see cref="IClosure"/> from functions, which must be safe to call from several threads.</summary>
public static class Closure
{
    /// <summary>A closure whose weights start near zero and are all sampled.</summary>
    /// <param name="name">The name that a model file stores.</param>
    /// <param name="weightCount">The number of weights for a shape.</param>
    /// <param name="function">The closure.</param>
    /// <param name="adjoint">Its adjoint. Without one, it is differentiated numerically.</param>
    public static IClosure From(
        string name, Func<ClosureShape, int> weightCount, ClosureFunction function, ClosureAdjoint? adjoint = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(weightCount);
        ArgumentNullException.ThrowIfNull(function);
        return new FunctionClosure(name, weightCount, function, adjoint);
    }

    internal static int WeightCount(this IClosure closure, ClosureShape shape) =>
        closure.Blocks(shape).Sum(block => block.Count);

    private sealed class FunctionClosure(
        string name, Func<ClosureShape, int> weightCount, ClosureFunction function, ClosureAdjoint? adjoint) : IClosure
    {
        public string Name => name;

        public IReadOnlyList<WeightBlock> Blocks(ClosureShape shape) => [new("weight", weightCount(shape), true)];

        public void Initialize(ClosureShape shape, Random random, Span<double> weights)
        {
            // Not zero, which is a saddle point wherever weights multiply each other.
            foreach (ref double weight in weights)
            {
                weight = 0.1 * (random.NextDouble() - 0.5);
            }
        }

        public IClosureEvaluator CreateEvaluator(ClosureShape shape, int lanes, int slots) =>
            new FunctionEvaluator(shape, weightCount(shape), lanes, slots, function, adjoint);
    }
}
