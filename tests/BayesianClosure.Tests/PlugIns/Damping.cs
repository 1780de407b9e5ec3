namespace BayesianClosure.Tests.PlugIns;

/// <summary>Each variable's tendency is its own rate times its value at the shortest lag.</summary>
internal sealed class Damping : IClosure
{
    public string Name => "damping";

    public IReadOnlyList<WeightBlock> Blocks(ClosureShape shape) => [new("rate", shape.Variables, IsOutput: true)];

    public void Initialize(ClosureShape shape, Random random, Span<double> weights) => weights.Clear();

    public IClosureEvaluator CreateEvaluator(ClosureShape shape, int lanes, int slots) =>
        new Evaluator(shape, lanes, slots);

    private sealed class Evaluator(ClosureShape shape, int lanes, int slots) : IClosureEvaluator
    {
        private readonly double[] rates = new double[shape.Variables], running = new double[shape.Variables];
        private readonly double[,] tape = new double[Math.Max(slots, 1), shape.Variables * lanes];

        public void SetWeights(ReadOnlySpan<double> weights) => weights.CopyTo(rates);

        public void Forward(int slot, ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            for (int i = 0; i < outputs.Length; i++)
            {
                tape[slot, i] = inputs[i];
                outputs[i] = rates[i / lanes] * inputs[i];
            }
        }

        public void Backward(int slot, ReadOnlySpan<double> outputAdjoint, Span<double> inputAdjoint)
        {
            inputAdjoint.Clear();
            for (int i = 0; i < outputAdjoint.Length; i++)
            {
                inputAdjoint[i] = rates[i / lanes] * outputAdjoint[i];
                running[i / lanes] += tape[slot, i] * outputAdjoint[i];
            }
        }

        public void FlushGradient(Span<double> gradient)
        {
            for (int k = 0; k < running.Length; k++)
            {
                gradient[k] += running[k];
                running[k] = 0;
            }
        }

        public void Dispose()
        {
        }
    }
}
