using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesianClosure.Data;

/// <summary>Numbers as text, whatever the machine's locale.</summary>
internal static partial class NumberText
{
    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static double Round(double value, int significantDigits) =>
        Parse(value.ToString($"E{significantDigits - 1}", CultureInfo.InvariantCulture));

    /// <summary>The decimal number that a float32 stands for: 0.1, and not 0.10000000149.</summary>
    public static double FromSingle(double value) =>
        Parse(((float)value).ToString("R", CultureInfo.InvariantCulture));

    /// <summary>Reads a finite number as programs write it.</summary>
    public static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>
    /// Reads a finite number as people write it, with any thousands separators in their right places.
    /// </summary>
    public static bool TryParse(string text, char decimalMark, out double value)
    {
        if ((decimalMark == '.' || !text.Contains('.')) && TryParsePlain(text, out value))
        {
            return true;
        }

        value = double.NaN;
        Match match = Spelling().Match(ToAscii(text));
        Group group = match.Groups["group"], mark = match.Groups["mark"];
        if (!match.Success || group.ValueSpan.Contains(decimalMark)
            || (mark.Success && mark.ValueSpan[0] != decimalMark))
        {
            // In 1,234 the pattern takes the comma for a separator, where it may be the mark.
            return (decimalMark == '.' || !text.Contains('.'))
                && TryParsePlain(ToAscii(text).Replace(decimalMark, '.'), out value);
        }

        string digits = group.Success ? match.Value.Replace(group.Value, "", StringComparison.Ordinal) : match.Value;
        return TryParsePlain(digits.Replace(',', '.').Replace('D', 'e').Replace('d', 'e'), out value);
    }

    public static bool IsNumber(string text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    /// <summary>Replaces full-width forms, typographic minus signs and no-break spaces.</summary>
    public static string ToAscii(string text) => System.Text.Ascii.IsValid(text)
        ? text
        : string.Concat(text.Select(letter => letter switch
        {
            >= '\uFF01' and <= '\uFF5E' => (char)(letter - '\uFF01' + '!'),
            '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
            '\u2019' => '\'',
            _ => char.IsWhiteSpace(letter) ? ' ' : letter,
        }));

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    // Fortran writes D for the exponent of a double.
    [GeneratedRegex("""
        ^[+-]?
        (?:[1-9][0-9]{0,2}(?<group>[,.'\ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?:(?<mark>[.,])[0-9]*)?
          |[0-9]*(?:(?<mark>[.,])[0-9]+|(?<mark>\.))?(?:[eEdD][+-]?[0-9]+)?)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Spelling();
}
