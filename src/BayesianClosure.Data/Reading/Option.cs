namespace BayesianClosure.Data;

/// <summary>The options as messages name them: for callers of the library, and for users of the tool.</summary>
internal static class Option
{
    public const string Step = "ReadOptions.Step (--dt)";
    public const string Variables = "ReadOptions.Variables (--variables)";
    public const string FillGaps = "ReadOptions.FillGaps (--fill-gaps)";
    public const string MissingValue = "ReadOptions.MissingValue (--missing-value)";
    public const string TimeColumn = "ReadOptions.TimeColumn (--time-column)";
    public const string TimeUnits = "ReadOptions.TimeUnits (--time-units)";
    public const string Calendar = "ReadOptions.Calendar (--calendar)";
    public const string DayFirst = "ReadOptions.DayFirst (--day-first)";
    public const string DecimalMark = "ReadOptions.DecimalMark (--decimal-mark)";
    public const string Encoding = "ReadOptions.Encoding (--encoding)";
}
