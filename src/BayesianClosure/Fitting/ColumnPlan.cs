namespace BayesianClosure;

/// <summary>
/// How the default recipe grows for a long record of many unlike variables, such as the levels of a column. Such a
/// record can teach a larger closure, an amplitude that depends on the whole state, and the shape of the forcing.
/// </summary>
/// <param name="Units">The width of the closure's two hidden layers.</param>
internal sealed record ColumnPlan(int Units)
{
    /// <summary>From so many variables on, those that are no ring are taken as a column.</summary>
    public const int FewestVariables = 6;

    /// <summary>From so many samples on, a record counts as long.</summary>
    public const int FewestSamples = 2000;

    private const string Stage = "column plan";

    public IClosure Closure => new MlpClosure { Hidden = [Units, Units] };

    public IClosure Amplitude => new MlpClosure { Hidden = [Units / 2], InputsModulate = false };

    /// <summary>
    /// The plan for a fit, or null if it needs none. A checkpoint that was begun without a plan goes on without one.
    /// </summary>
    public static ColumnPlan? For(FitJob job)
    {
        int samples = job.Data.Series.Sum(series => series.Length);
        bool suits =
            job.Survey.Grid == Grid.None && job.Data.States.Count >= FewestVariables && samples >= FewestSamples;
        int units = samples switch { < 6000 => 32, < 50_000 => 64, _ => 128 };
        return suits && job.Journal.Allows(Stage)
            ? new((int)job.Journal.Remember(Stage, () => [units])[0])
            : null;
    }

    /// <summary>Each lag adds a whole column of inputs, so fewer and sparser sets of lags are tried.</summary>
    public static int[][] Thin(int[][] lagSets) =>
    [
        .. lagSets.Select(lags => lags[^1]).Where(span => span is 0 or 1 or 4 or 16 or 64)
            .Select(span => new[] { 0, span / 4, span }.Distinct().ToArray()),
    ];
}
