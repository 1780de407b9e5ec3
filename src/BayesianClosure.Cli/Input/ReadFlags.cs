namespace BayesianClosure.Cli;

/// <summary><see cref="ReadOptions"/> as flags, which every command that reads data has.</summary>
internal sealed class ReadFlags
{
    private readonly Option<double?> step = Flag.Number("--dt", "STEP", "The step of a file with no times.");
    private readonly Option<string[]?> variables =
        Flag.Names("--variables", "The variables to read, in order. u stands for all its levels, such as u_30.");
    private readonly Option<bool> fillGaps = Flag.Switch("--fill-gaps", "Insert left-out samples as missing.");
    private readonly Option<string?> missingValue =
        Flag.Text("--missing-value", "TEXT", "A further marker of missing values, such as -999.");
    private readonly Option<string?> timeColumn =
        Flag.Text("--time-column", "NAME", "The name or number of the column of times, or none.");
    private readonly Option<string?> timeUnits =
        Flag.Text("--time-units", "UNITS", "What numeric times count, such as 'days since 1899-12-30'.");
    private readonly Option<string?> calendar = Flag.Text("--calendar", "NAME", "A CF calendar, such as noleap.");
    private readonly Option<bool?> dayFirst =
        new("--day-first") { Description = "01/02/2024 is in February. With false, it is in January." };
    private readonly Option<string?> decimalMark = Flag.Choice("--decimal-mark", "A table's decimal mark.", ".", ",");
    private readonly Option<string?> encoding =
        Flag.Text("--encoding", "NAME", "A table's code page, such as windows-1251.");

    public Option[] All =>
        [step, variables, fillGaps, missingValue, timeColumn, timeUnits, calendar, dayFirst, decimalMark, encoding];

    public ReadOptions From(ParseResult line) => new()
    {
        Step = line.GetValue(step),
        Variables = line.GetValue(variables) is { Length: > 0 } names ? names : null,
        FillGaps = line.GetValue(fillGaps),
        MissingValue = line.GetValue(missingValue),
        TimeColumn = line.GetValue(timeColumn),
        TimeUnits = line.GetValue(timeUnits),
        Calendar = line.GetValue(calendar),
        DayFirst = line.GetValue(dayFirst),
        DecimalMark = line.GetValue(decimalMark)?[0],
        Encoding = line.GetValue(encoding),
    };
}
