using TorchSharp.Modules;

namespace BayesianClosure.Surrogates.Torch;

/// <summary>
/// An LSTM over the lags, oldest first and each with the known inputs, and a linear output on its last state.
/// </summary>
/// <remarks>The cell is written out, because cuDNN's fused LSTM has no backward pass in evaluation mode.</remarks>
internal sealed class LstmModule : nn.Module<Tensor, Tensor>
{
    private readonly ClosureShape shape;
    private readonly CaseLayout layout;
    private readonly int units;

    /// <summary>Each gives the input, forget and output gates and the candidate, side by side.</summary>
    private readonly Linear entry, recurrence;
    private readonly Linear output;

    public LstmModule(ClosureShape shape, int units)
        : base("lstm")
    {
        (this.shape, layout, this.units) = (shape, new(shape), units);
        entry = nn.Linear(layout.Width + shape.KnownInputs, 4 * units);
        recurrence = nn.Linear(units, 4 * units, hasBias: false);
        output = nn.Linear(units, layout.Outputs);
        RegisterComponents();
    }

    public override Tensor forward(Tensor input)
    {
        Tensor history = layout.History(input);
        if (shape.KnownInputs > 0)
        {
            history = cat([history, layout.Known(input).unsqueeze(1).expand(-1, shape.Lags, -1)], dim: 2);
        }

        // Runs lie along the last axis, so that each gate is one block of memory.
        Tensor? state = null, cell = null;
        Tensor bias = entry.bias!.unsqueeze(1);
        foreach (Tensor lag in history.unbind(1).Reverse())
        {
            Tensor sums = bias.addmm(entry.weight, lag.t());
            sums = state is null ? sums : sums.addmm(recurrence.weight, state);
            Tensor[] parts = sums.split([3L * units, units]), gates = parts[0].sigmoid().chunk(3);
            Tensor gained = gates[0] * parts[1].tanh();
            cell = cell is null ? gained : gained.PlusProduct(gates[1], cell);
            state = gates[2] * cell.tanh();
        }

        return output.call(state!.t()).view(-1, shape.Variables);
    }
}
