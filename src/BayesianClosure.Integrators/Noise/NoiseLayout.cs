namespace BayesianClosure.Integrators;

/// <summary>
/// Where the noise parameters lie in a model's parameter vector, and what they mean. All are unconstrained. The
/// sites of a ring form one group that shares them, and any other variable is a group of its own.
/// </summary>
internal sealed class NoiseLayout(ClosedModel model)
{
    public int Groups { get; } = model.IsRing ? 1 : model.Shape.Variables;

    /// <summary>How many lags the forcing's amplitude follows.</summary>
    public int Slopes { get; } = model.ForcingFollowsState ? model.Lags.Length : 0;

    public int Count => Groups * (3 + Slopes);

    /// <summary>
    /// The index of log σ_obs, in units of how far a typical missing tendency moves the state in a step.
    /// </summary>
    public int ObservationNoiseIndex(int variable) => model.FirstNoiseParameter + (Groups == 1 ? 0 : variable);

    /// <summary>
    /// The index of the log of the kick σ_e √(1 − φ²), in units of the missing tendency. Data fix the kick nearly
    /// independently of φ, which they do not do for σ_e.
    /// </summary>
    public int KickIndex(int variable) => ObservationNoiseIndex(variable) + Groups;

    /// <summary>The index of artanh φ.</summary>
    public int MemoryIndex(int variable) => ObservationNoiseIndex(variable) + 2 * Groups;

    /// <summary>The index of the amplitude's slope against one standardized lag.</summary>
    public int SlopeIndex(int variable, int lag) => ObservationNoiseIndex(variable) + (3 + lag) * Groups;

    public double ObservationNoise(ReadOnlySpan<double> parameters, int variable) =>
        model.Step * model.Scaling.Tendencies[variable].Spread * Math.Exp(parameters[ObservationNoiseIndex(variable)]);

    public double Kick(ReadOnlySpan<double> parameters, int variable) =>
        model.Scaling.Tendencies[variable].Spread * Math.Exp(parameters[KickIndex(variable)]);

    public double Memory(ReadOnlySpan<double> parameters, int variable) => Math.Tanh(parameters[MemoryIndex(variable)]);

    /// <summary>The forcing's standard deviation (σ_e) at the mean state.</summary>
    public double ForcingSpread(ReadOnlySpan<double> parameters, int variable) =>
        Kick(parameters, variable) * Math.Cosh(parameters[MemoryIndex(variable)]);
}
