namespace BayesianClosure.Training;

/// <summary>One thread's working memory for scoring windows, one a lane.</summary>
internal interface IWindowBatch : IDisposable
{
    void SetParameters(ReadOnlySpan<double> parameters);

    /// <summary>
    /// Returns the windows' total score, and adds to a running gradient. Spare lanes count for nothing.
    /// </summary>
    double Evaluate(ReadOnlySpan<Window> windows);

    /// <summary>Adds the running gradient to <paramref name="gradient"/>, then sets it to zero.</summary>
    void FlushGradient(Span<double> gradient);
}
