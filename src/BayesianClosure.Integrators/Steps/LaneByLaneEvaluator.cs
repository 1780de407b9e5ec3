namespace BayesianClosure.Integrators;

/// <summary>Gives each lane its own evaluator, so that ensemble members with different weights share a batch.</summary>
internal sealed class LaneByLaneEvaluator(ClosedModel model, int lanes) : IClosureEvaluator
{
    private readonly double[] input = new double[model.Shape.Inputs], output = new double[model.Shape.Variables];

    private readonly IClosureEvaluator[] evaluators =
        [.. Enumerable.Range(0, lanes).Select(_ => model.Closure.CreateEvaluator(model.Shape, lanes: 1, slots: 0))];

    public void SetWeights(int lane, ReadOnlySpan<double> weights) => evaluators[lane].SetWeights(weights);

    public void SetWeights(ReadOnlySpan<double> weights)
    {
        foreach (IClosureEvaluator evaluator in evaluators)
        {
            evaluator.SetWeights(weights);
        }
    }

    public void Forward(int slot, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        for (int lane = 0; lane < evaluators.Length; lane++)
        {
            Lane.Read(inputs, lane, evaluators.Length, input);
            evaluators[lane].Forward(0, input, output);
            Lane.Write(output, lane, evaluators.Length, outputs);
        }
    }

    public void Backward(int slot, ReadOnlySpan<double> outputAdjoint, Span<double> inputAdjoint) =>
        throw new NotSupportedException("Lanes with their own weights have no common gradient.");

    public void FlushGradient(Span<double> gradient) =>
        throw new NotSupportedException("Lanes with their own weights have no common gradient.");

    public void Dispose() => Array.ForEach(evaluators, evaluator => evaluator.Dispose());
}
