namespace BayesianClosure.Integrators;

/// <summary>
/// The parameters of observation noise and of a forcing with memory, which a Kalman filter tells apart. The variables
/// of a field form one group that shares them.
/// </summary>
internal sealed class FilterNoise(HybridEquation model) : NoiseLayout
{
    public int Groups { get; } = model.Grid.FieldsAmong(model.Shape.Variables);

    /// <summary>How many lags the forcing's amplitude follows linearly.</summary>
    public int Slopes { get; } = model.ForcingFollowsState && model.Amplitude is null ? model.Lags.Length : 0;

    /// <summary>
    /// Whether observations are taken as all but exact until the record shows otherwise. The forcing of a column or
    /// of a host's unlike variables is often white, and that looks just like some observation noise with some memory.
    /// </summary>
    public bool PresumesExact => model.Amplitude is not null || (model.Scheme.FollowsHost && model.Grid == Grid.None);

    public override int Count => Groups * (3 + Slopes);

    public static FilterNoise Of(HybridEquation equation) =>
        equation.Noise as FilterNoise ?? throw new ArgumentException(
            $"The filter needs a scheme with stochastic forcing, but the equation has {equation.Scheme}.",
            nameof(equation));

    /// <summary>One variable of each group.</summary>
    public IEnumerable<int> Representatives() =>
        Enumerable.Range(0, model.Shape.Variables).DistinctBy(model.Grid.FieldOf);

    /// <summary>
    /// The index of log σ_obs, in units of how far a typical missing tendency moves the state in a step.
    /// </summary>
    public int ObservationNoiseIndex(int variable) => model.FirstNoiseParameter + model.Grid.FieldOf(variable);

    /// <summary>
    /// The index of the log of the kick σ_e √(1 − φ²), in units of the missing tendency. Data fix the kick nearly
    /// independently of φ, which they do not do for σ_e.
    /// </summary>
    public int KickIndex(int variable) => ObservationNoiseIndex(variable) + Groups;

    /// <summary>The index of artanh φ.</summary>
    public int MemoryIndex(int variable) => ObservationNoiseIndex(variable) + 2 * Groups;

    /// <summary>The index of the amplitude's slope against one standardized lag.</summary>
    public int SlopeIndex(int variable, int lag) => ObservationNoiseIndex(variable) + (3 + lag) * Groups;

    /// <summary>Whether a parameter is the log of a standard deviation, as σ_obs and the kick are.</summary>
    public bool IsLogSpread(int parameter) =>
        parameter >= model.FirstNoiseParameter && parameter < model.FirstNoiseParameter + 2 * Groups;

    public bool IsKick(int parameter) => IsLogSpread(parameter) && parameter >= model.FirstNoiseParameter + Groups;

    public override double ObservationNoise(ReadOnlySpan<double> parameters, int variable) =>
        model.Step * model.Scaling.Tendencies[variable].Spread * Math.Exp(parameters[ObservationNoiseIndex(variable)]);

    public double Kick(ReadOnlySpan<double> parameters, int variable) =>
        model.Scaling.Tendencies[variable].Spread * Math.Exp(parameters[KickIndex(variable)]);

    public double Memory(ReadOnlySpan<double> parameters, int variable) => Math.Tanh(parameters[MemoryIndex(variable)]);

    /// <summary>The forcing's standard deviation (σ_e) at the mean state.</summary>
    public double ForcingSpread(ReadOnlySpan<double> parameters, int variable) =>
        Kick(parameters, variable) * Math.Cosh(parameters[MemoryIndex(variable)]);

    public override IEnumerable<string> Names(IReadOnlyList<string> variables) =>
        ByGroup(variables, "log_observation_noise", "log_forcing_kick", "artanh_forcing_memory");

    public override IEnumerable<string> NaturalNames(IReadOnlyList<string> variables) =>
        ByGroup(variables, "observation_noise", "forcing_sd", "forcing_memory");

    public override double[] NaturalValues(ReadOnlySpan<double> parameters)
    {
        int first = model.FirstNoiseParameter;
        double[] values = [.. parameters[first..]];
        foreach (int variable in Representatives())
        {
            values[ObservationNoiseIndex(variable) - first] = ObservationNoise(parameters, variable);
            values[KickIndex(variable) - first] = ForcingSpread(parameters, variable);
            values[MemoryIndex(variable) - first] = Memory(parameters, variable);
        }

        return values;
    }

    private IEnumerable<string> ByGroup(IReadOnlyList<string> variables, params IEnumerable<string> kinds) =>
        from kind in kinds.Concat(model.Lags[..Slopes].Select(lag => $"forcing_slope_lag{lag}"))
        from variable in Representatives()
        let groups = model.Grid == Grid.None ? variables : model.Grid.FieldNames
        select Groups == 1 ? kind : $"{kind}[{groups[model.Grid.FieldOf(variable)]}]";
}
