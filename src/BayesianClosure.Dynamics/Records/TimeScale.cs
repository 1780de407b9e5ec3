namespace BayesianClosure.Dynamics;

/// <summary>What the numbers on a <see cref="TimeAxis"/> count.</summary>
public enum TimeScale
{
    /// <summary>The model's own units, with no calendar.</summary>
    Model,

    /// <summary>Whole calendar months since January 1970, so that months are regular steps.</summary>
    Months,

    /// <summary>Days since 1970-01-01 in the proleptic Gregorian calendar.</summary>
    GregorianDays,

    /// <summary>Days since 1970-01-01 in the Julian calendar.</summary>
    JulianDays,

    /// <summary>Days since 1970-01-01 in a calendar whose years all have 365 days.</summary>
    NoLeapDays,

    /// <summary>Days since 1970-01-01 in a calendar whose years all have 366 days.</summary>
    AllLeapDays,

    /// <summary>Days since 1970-01-01 in a calendar of twelve 30-day months.</summary>
    ThirtyDayMonthDays,
}
