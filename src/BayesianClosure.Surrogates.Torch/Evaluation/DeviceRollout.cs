namespace BayesianClosure.Surrogates.Torch;

/// <summary>
/// The paper's objective with the physics, the stencil and the backward pass all on the module's device. A batch of
/// windows goes there, and one number comes back.
/// </summary>
internal sealed class DeviceRollout : IRolloutEvaluator
{
    private readonly BoundModule module;
    private readonly RolloutPlan plan;
    private readonly Func<Tensor, Tensor> physics;

    /// <summary>The centres and spreads of the states, then those of the tendencies: [4, variable].</summary>
    private readonly Tensor scales;

    public DeviceRollout(BoundModule module, RolloutPlan plan, Func<Tensor, Tensor> physics)
    {
        (this.module, this.plan, this.physics) = (module, plan, physics);
        using DisposeScope scope = NewDisposeScope();
        double[] values =
        [
            .. new[] { plan.StateScales, plan.TendencyScales }.SelectMany(
                row => row.Select(scale => scale.Centre).Concat(row.Select(scale => scale.Spread))),
        ];
        scales = module.Upload(values, 4, plan.Shape.Variables).DetachFromDisposeScope();
    }

    public void SetWeights(ReadOnlySpan<double> weights) => module.SetWeights(weights);

    public double SquaredError(ReadOnlySpan<double> windows)
    {
        Libtorch.UseOneThread();
        using DisposeScope scope = NewDisposeScope();
        using IDisposable tracking = set_grad_enabled(true);
        int variables = plan.Shape.Variables, columns = variables + plan.Shape.KnownInputs;
        Tensor batch = module.Upload(windows, windows.Length / plan.Samples / columns, plan.Samples, columns);
        Tensor[] states = batch.narrow(2, 0, variables).unbind(1);
        Tensor[] known = batch.narrow(2, variables, columns - variables).unbind(1);
        Tensor observed = states[^1];
        for (int sample = plan.Lags[^1] + plan.Stride; sample < plan.Samples; sample++)
        {
            // The sample just before the last belongs to the other chain, and comes too late to be one of its lags.
            if (plan.Stride == 1 || sample != plan.Samples - 2)
            {
                states[sample] = Step(states, known, sample - plan.Stride);
            }
        }

        Tensor miss = states[^1].Minus(observed), error = (miss * miss).sum(float64);
        error.backward();
        return error.ToDouble();
    }

    public void FlushGradient(Span<double> gradient) => module.FlushGradient(gradient);

    public void Dispose()
    {
        scales.Dispose();
        module.Dispose();
    }

    private Tensor Step(Tensor[] states, Tensor[] known, int from)
    {
        double stepSize = plan.Stride * plan.Step;
        Tensor[] scale = scales.unbind();
        Tensor end = states[from];
        Tensor? slope = null;
        foreach ((double node, double weight) in plan.Stages)
        {
            int now = from + (int)(node * plan.Stride);
            Tensor state = slope is null ? states[from] : states[from].Plus(slope, stepSize * node);
            Tensor lagged = stack(plan.Lags.Select(lag => lag == 0 ? state : states[now - lag]), dim: 1);
            Tensor inputs = cat([(lagged.Minus(scale[0]) / scale[1]).flatten(1), known[now]], dim: 1);
            slope = physics(state).Plus(scale[2]).PlusProduct(scale[3], module.Call(inputs));
            end = end.Plus(slope, stepSize * weight);
        }

        return end;
    }
}
