using System.Globalization;
using System.Text;

namespace BayesianClosure.Reporting;

/// <summary>Numbers and names as a reader sees them, in every locale.</summary>
internal static class Words
{
    private const string Absent = "–";

    /// <summary>Three significant digits, or all of the whole part.</summary>
    public static string Number(double value) => Math.Abs(value) switch
    {
        double size when !double.IsFinite(size) => Absent,
        0 => "0",
        < 1e-4 or >= 1e6 => Format(value, "0.00e0"),
        double size => Fixed(value, Math.Max(2 - (int)Math.Floor(Math.Log10(size)), 0)),
    };

    public static string Fixed(double value, int decimals) =>
        double.IsFinite(value) ? Format(value, Invariant($"F{decimals}")) : Absent;

    public static string Percent(double share) => double.IsFinite(share) ? Fixed(100 * share, 0) + "%" : Absent;

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string List(IEnumerable<int> numbers) => string.Join(", ", numbers.Select(n => Invariant($"{n}")));

    /// <summary>The least and the greatest of some values, or one of them if they read the same.</summary>
    public static string Range(IEnumerable<double> values, Func<double, string> format)
    {
        double[] finite = [.. values.Where(double.IsFinite).Order().DefaultIfEmpty(double.NaN)];
        return string.Join(" to ", new[] { format(finite[0]), format(finite[^1]) }.Distinct());
    }

    public static string Tick(double value, double step) => Math.Abs(value) switch
    {
        double size when size < step / 1000 => "0",
        < 1e-4 or >= 1e6 => Format(value, "0.#####e0"),
        _ => Format(value, "0.########"),
    };

    public static string Shortened(string text, int letters) => text.Length > letters
        ? text[..(letters - 1)] + "…"
        : text;

    /// <summary>Replaces control characters and broken surrogate pairs, which XML cannot hold.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        Rune.IsWhiteSpace(rune)
            ? " "
            : Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString()));

    private static string Format(double value, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
}
