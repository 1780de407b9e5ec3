namespace BayesianClosure.Integrators;

/// <summary>How a closed model steps, and so which noise it has.</summary>
internal enum Scheme
{
    /// <summary><see cref="HeldClosureStep"/>, with observation noise and stochastic forcing.</summary>
    HeldClosure,

    /// <summary><see cref="Integrators.DelayStencil"/>, with the paper's precision and prior rate.</summary>
    DelayStencil,
}

/// <summary>
/// Physics, closure and time step together: all but the parameters. Those form one vector, of the closure's weights,
/// then the standardized physical parameters, then the noise parameters.
/// </summary>
internal sealed class ClosedModel
{
    public required IResolvedModel? Physics { get; init; }

    public required IClosure Closure { get; init; }

    /// <summary>The lags in samples, ascending.</summary>
    public required int[] Lags { get; init; }

    public required Scaling Scaling { get; init; }

    /// <summary>The time between samples (Δt).</summary>
    public required double Step { get; init; }

    public Scheme Scheme { get; init; }

    public RungeKuttaMethod Method { get; init; }

    /// <summary>The number of steps that the physics takes under one held closure.</summary>
    public int Substeps { get; init; } = 1;

    /// <summary>
    /// The likelihood reads one observation in this many, and so scores predictions over that many steps.
    /// </summary>
    public int Horizon { get; init; } = 1;

    public bool IsRing { get; init; }

    /// <summary>The length of the season that the closure sees, if it sees one.</summary>
    public double? SeasonPeriod { get; init; }

    /// <summary>Whether the forcing's amplitude follows the variable's recent history.</summary>
    public bool ForcingFollowsState { get; init; }

    /// <summary>
    /// Whether a fit may interpolate the closure. Each site must then have weights of its own, and see only its own
    /// present value, scaled to within ±1.
    /// </summary>
    public bool Interpolates { get; init; }

    public IReadOnlyList<PhysicalParameter> PhysicalPriors => field ??= Physics?.Parameters ?? [];

    public ClosureShape Shape => field ??=
        new(Scaling.States.Length, Lags.Length, Scaling.Inputs.Length + (SeasonPeriod is null ? 0 : 2), IsRing);

    public IReadOnlyList<WeightBlock> Blocks => field ??= Closure.Blocks(Shape);

    public int BestLanes => Math.Max(Closure.BestLanes(Shape), 1);

    public NoiseLayout Noise => field ??= new(this);

    public int WeightCount => field > 0 ? field : field = Blocks.Sum(block => block.Count);

    public Range Weights => ..WeightCount;

    public Range PhysicalParameters => WeightCount..(WeightCount + PhysicalPriors.Count);

    public int FirstNoiseParameter => WeightCount + PhysicalPriors.Count;

    /// <summary>The stencil's two noise parameters are log γ and log λ.</summary>
    public int ParameterCount => FirstNoiseParameter + (Scheme == Scheme.HeldClosure ? Noise.Count : 2);

    public int LongestLag => Lags[^1];

    /// <summary>The number of samples that one step spans.</summary>
    public int Stride => Scheme == Scheme.DelayStencil && LongestLag > 0 ? 2 : 1;

    /// <summary>The number of samples that a run starts from.</summary>
    public int HistoryLength => LongestLag + Stride;

    public Tableau Tableau => Physics is null && Scheme == Scheme.HeldClosure ? Tableau.Euler : Tableau.Of(Method);

    /// <summary>The physical parameters of a parameter vector, in their own units.</summary>
    public double[] PhysicalValues(ReadOnlySpan<double> parameters) =>
        [.. parameters[PhysicalParameters].ToArray().Zip(PhysicalPriors, (value, prior) => prior.At(value))];

    /// <summary>Turns the user's known inputs at a time into the closure's.</summary>
    public void Standardize(ReadOnlySpan<double> values, double time, Span<double> knownInputs)
    {
        for (int i = 0; i < values.Length; i++)
        {
            knownInputs[i] = (values[i] - Scaling.Inputs[i].Centre) / Scaling.Inputs[i].Spread;
        }

        if (SeasonPeriod is double period)
        {
            (knownInputs[^1], knownInputs[^2]) = double.SinCosPi(2 * time / period);
        }
    }
}
