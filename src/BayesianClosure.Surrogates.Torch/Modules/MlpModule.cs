using TorchSharp.Modules;

namespace BayesianClosure.Surrogates.Torch;

/// <summary>Tanh layers on all lags at once, and a linear output.</summary>
internal sealed class MlpModule : nn.Module<Tensor, Tensor>
{
    private readonly ClosureShape shape;
    private readonly CaseLayout layout;
    private readonly ModuleList<Linear> hidden;
    private readonly Linear output;

    public MlpModule(ClosureShape shape, int[] units)
        : base("mlp")
    {
        (this.shape, layout) = (shape, new(shape));
        int[] inputs = [shape.Lags * layout.Width + shape.KnownInputs, .. units];
        hidden = nn.ModuleList([.. inputs.Zip(units, (from, to) => nn.Linear(from, to))]);
        output = nn.Linear(units[^1], layout.Outputs);
        RegisterComponents();
    }

    public override Tensor forward(Tensor input)
    {
        Tensor x = layout.History(input).flatten(1);
        x = shape.KnownInputs > 0 ? cat([x, layout.Known(input)], dim: 1) : x;
        foreach (Linear layer in hidden)
        {
            x = layer.call(x).tanh();
        }

        return output.call(x).view(-1, shape.Variables);
    }
}
