namespace BayesianClosure.Forecasting;

/// <summary>The parameter vectors that members run with.</summary>
internal interface IParameterDraws
{
    int Count { get; }

    void Fill(int draw, Span<double> parameters);

    void FillMostProbable(Span<double> parameters);
}

/// <summary>All that a forecast needs of a fit.</summary>
internal sealed record FittedClosure(ClosedModel Model, Variables Variables, IParameterDraws Draws)
{
    /// <summary>Multiplies the forcing in forecasts, so that their spread matches their error.</summary>
    public double SpreadFactor { get; init; } = 1;

    /// <summary>The lower Cholesky factor of the forcing's correlation, row by row. Empty for no correlation.</summary>
    public double[] ForcingFactor { get; init; } = [];

    /// <summary>Gives a member its draw, or no member the most probable parameters.</summary>
    public void Fill(long seed, int? member, Span<double> parameters)
    {
        if (member is null)
        {
            Draws.FillMostProbable(parameters);
            return;
        }

        // Steps of the golden ratio spread any run of members evenly over all chains.
        double place =
            new RandomStream(seed, (long)RandomUse.DrawOrder).NextDouble() + member.Value * 0.6180339887498949;
        Draws.Fill((int)(place % 1 * Draws.Count), parameters);
    }
}
