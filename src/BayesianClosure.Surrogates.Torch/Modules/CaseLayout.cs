namespace BayesianClosure.Surrogates.Torch;

/// <summary>
/// What one run of a network sees: on a ring one site with its neighbours, and otherwise all variables.
/// </summary>
internal sealed class CaseLayout(ClosureShape shape)
{
    private readonly bool hasNeighbours = shape.Variables >= 3;

    /// <summary>The number of values at each lag.</summary>
    public int Width => !shape.IsRing ? shape.Variables : hasNeighbours ? 3 : 1;

    public int Outputs => shape.IsRing ? 1 : shape.Variables;

    /// <summary>From [case, input] to [run, lag, value], the shortest lag first.</summary>
    public Tensor History(Tensor inputs)
    {
        Tensor lags = inputs.narrow(1, 0, shape.Lags * shape.Variables).reshape(-1, shape.Lags, shape.Variables);
        if (!shape.IsRing)
        {
            return lags;
        }

        Tensor sites = lags.transpose(1, 2);
        return (hasNeighbours ? stack([sites, sites.roll(1, 1), sites.roll(-1, 1)], dim: 3) : sites)
            .reshape(-1, shape.Lags, Width);
    }

    /// <summary>From [case, input] to [run, known input].</summary>
    public Tensor Known(Tensor inputs) =>
        inputs.narrow(1, shape.Lags * shape.Variables, shape.KnownInputs)
            .repeat_interleave(shape.Variables / Outputs, dim: 0);
}
