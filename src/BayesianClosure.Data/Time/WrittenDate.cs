using System.Globalization;
using System.Text.RegularExpressions;
using BayesianClosure.Dynamics;

namespace BayesianClosure.Data;

/// <summary>A date as someone wrote it. Whether it exists is for a calendar to say.</summary>
internal readonly partial record struct WrittenDate
{
    private const int MaxLength = 64;

    /// <summary>The start of the period named, by the local clock. An open order is read month first.</summary>
    public CalendarDate Date { get; init; }

    /// <summary>The months in the period named: 12, 3 or 1, or 0 for a day or an instant.</summary>
    public int Months { get; init; }

    public bool HasClock { get; init; }

    /// <summary>The seconds by which the local clock is ahead of UTC.</summary>
    public int Offset { get; init; }

    /// <summary>Whether day and month could be the other way round, as in 01/02/2024.</summary>
    public bool IsOrderOpen { get; init; }

    /// <summary>Whether points part day and month, as only those who put the day first write it.</summary>
    public bool IsDotted { get; init; }

    /// <summary>Whether the year has two digits.</summary>
    public bool LacksCentury { get; init; }

    public static bool TryParse(string text, out WrittenDate date)
    {
        date = default;
        Match match = text.Length <= MaxLength ? Pattern().Match(NumberText.ToAscii(text)) : Match.Empty;
        if (!match.Success)
        {
            return false;
        }

        int month = Has("name") ? MonthNames.Find(match.Groups["name"].Value)
            : Has("quarter") ? 3 * Whole("quarter") - 2
            : Whole("month", 1);
        bool isAfternoon = match.Groups["half"].Value is "p" or "P";
        int hour = Has("half") ? Whole("hour") % 12 + (isAfternoon ? 12 : 0) : Whole("hour");
        _ = NumberText.TryParsePlain(match.Groups["second"].Value.Replace(',', '.'), out double second);
        date = new()
        {
            Date = new(Whole("year"), month, Whole("day", 1), 3600 * hour + 60 * Whole("minute") + second),
            Months = Has("day") ? 0 : Has("quarter") ? 3 : Has("name") || Has("month") ? 1 : 12,
            HasClock = Has("hour"),
            Offset = (match.Groups["sign"].Value == "-" ? -60 : 60) * (60 * Whole("zoneHour") + Whole("zoneMinute")),
            IsOrderOpen = Has("mark"),
            IsDotted = match.Groups["mark"].Value == ".",
            LacksCentury = match.Groups["year"].Length == 2,
        };
        return month > 0;

        bool Has(string group) => match.Groups[group].Success;

        int Whole(string group, int absent = 0) =>
            Has(group) ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : absent;
    }

    public WrittenDate InOrder(bool dayFirst) =>
        IsOrderOpen && dayFirst ? this with { Date = Date with { Month = Date.Day, Day = Date.Month } } : this;

    [GeneratedRegex("""
        ^(?:\p{L}{2,10}\.?,\ )??                                                          # a weekday
        (?: (?<year>-?[0-9]{4,6})
            (?: (?:[-/.年]\ ?|M)(?:(?<month>[0-9]{1,2})|(?<name>[a-z]{3,9}))(?:[-/.月]\ ?(?<day>[0-9]{1,2})[日.]?|月)?
              | \ (?<name>\p{L}{3,10})(?:\ (?<day>[0-9]{1,2}))?
              | [-\ ]?Q(?<quarter>[1-4]) )
          | (?<year>[0-9]{4})(?:(?<month>[0-9]{2})(?<day>[0-9]{2})?)?
          | (?<month>[0-9]{1,2})(?<mark>[-/.])\ ?(?<day>[0-9]{1,2})\k<mark>\ ?(?<year>[0-9]{4}|[0-9]{2})
          | (?:(?<day>[0-9]{1,2})(?:st|nd|rd|th)?[-/.\ ]{0,2})?
            (?<name>\p{L}{3,10})[-/.,\ ]{0,2}(?<year>[0-9]{4}|[0-9]{2})
          | (?<name>\p{L}{3,10})[-/.\ ]{1,2}(?<day>[0-9]{1,2})(?:st|nd|rd|th)?[-/,\ ]{1,2}(?<year>[0-9]{4}|[0-9]{2})
          | (?<month>[0-9]{1,2})[-/](?<year>[0-9]{4})
          | Q(?<quarter>[1-4])[-\ ]?(?<year>[0-9]{4}) )
        (?(day)(?:
            (?: (?:[T_]|,?\ +)(?<hour>[0-9]{1,2})(?::(?<minute>[0-5]?[0-9])(?::(?<second>[0-5]?[0-9](?:[.,][0-9]+)?))?)?
              | [T\ ]?(?<=[0-9]{8}[T\ ]?|[T\ ])(?<hour>[0-9]{2})(?:(?<minute>[0-5][0-9])(?<second>[0-5][0-9])?)? )
            (?:\ ?(?<half>[ap])\.?m\.?)? )?
            (?:\ ?(?:Z|UTC|GMT))?
            (?(hour)(?:(?:\ ?(?<sign>[-+])|\ (?=0?0:))(?<zoneHour>[0-9]{1,2})(?::?(?<zoneMinute>[0-5][0-9]))?)?|)
        |)$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
