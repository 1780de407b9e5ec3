namespace BayesianClosure.Dynamics;

/// <summary>
/// Independent states side by side, one a lane, so that a loop over lanes vectorizes. Variable k of lane j is
/// element k · <see cref="Lanes"/> + j.
/// </summary>
/// <param name="times">Each lane's time.</param>
/// <param name="states">The states, [variable, lane].</param>
/// <param name="parameters">The values of <see cref="IResolvedModel.Parameters"/>, [parameter, lane].</param>
public readonly ref struct StateBatch(
    ReadOnlySpan<double> times, ReadOnlySpan<double> states, ReadOnlySpan<double> parameters = default)
{
    /// <summary>Each lane's time.</summary>
    public ReadOnlySpan<double> Times { get; } = times;

    /// <summary>The states, [variable, lane].</summary>
    public ReadOnlySpan<double> States { get; } = states;

    /// <summary>The values of <see cref="IResolvedModel.Parameters"/>, [parameter, lane].</summary>
    public ReadOnlySpan<double> Parameters { get; } = parameters;

    /// <summary>The number of states.</summary>
    public int Lanes => Times.Length;
}
