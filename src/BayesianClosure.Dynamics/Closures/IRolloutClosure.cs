namespace BayesianClosure.Dynamics;

/// <summary>
/// A closure that can run whole rollouts of the paper's stencil itself, so that they stay on its device.
/// </summary>
internal interface IRolloutClosure
{
    /// <summary>Creates one thread's evaluator, or returns null if the closure cannot run this physics.</summary>
    IRolloutEvaluator? CreateRolloutEvaluator(RolloutPlan plan);
}

/// <summary>The squared error at the ends of rollouts, with its gradient for the weights.</summary>
internal interface IRolloutEvaluator : IDisposable
{
    void SetWeights(ReadOnlySpan<double> weights);

    /// <summary>Returns the error of some windows, and adds to a running gradient.</summary>
    /// <param name="windows">
    /// [window, sample, column]: the observed variables, then the standardized known inputs.
    /// </param>
    double SquaredError(ReadOnlySpan<double> windows);

    /// <summary>Adds the running gradient to <paramref name="gradient"/>, then sets it to zero.</summary>
    void FlushGradient(Span<double> gradient);
}

/// <summary>All that defines a rollout, apart from the closure and its weights.</summary>
internal sealed record RolloutPlan
{
    public required IResolvedModel? Physics { get; init; }

    public required ClosureShape Shape { get; init; }

    /// <summary>The lags in samples, ascending from 0.</summary>
    public required int[] Lags { get; init; }

    /// <summary>The time between samples.</summary>
    public required double Step { get; init; }

    /// <summary>The samples that one Runge–Kutta step spans.</summary>
    public required int Stride { get; init; }

    /// <summary>The samples of a window: the history, and then one for each step.</summary>
    public required int Samples { get; init; }

    /// <summary>
    /// How far through the step each stage lies, and its share. It starts along the slope of the one before.
    /// </summary>
    public required (double Node, double Weight)[] Stages { get; init; }

    /// <summary>What standardizes each variable for the closure.</summary>
    public required (double Centre, double Spread)[] StateScales { get; init; }

    /// <summary>What turns each output of the closure into a tendency.</summary>
    public required (double Centre, double Spread)[] TendencyScales { get; init; }
}
