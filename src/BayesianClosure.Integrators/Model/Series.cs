namespace BayesianClosure.Integrators;

/// <summary>An observed record, split into the model's variables and its known inputs, if it has any.</summary>
internal sealed record Series(Trajectory States, Trajectory? Inputs = null)
{
    public int Length => States.Length;

    public ReadOnlySpan<double> InputsAt(int sample) => Inputs is null ? [] : Inputs[Math.Min(sample, Length - 1)];

    public Series Slice(int start, int length) => new(States.Slice(start, length), Inputs?.Slice(start, length));
}
