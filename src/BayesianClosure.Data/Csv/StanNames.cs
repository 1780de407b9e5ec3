using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesianClosure.Data;

/// <summary>
/// Spells parameters' names as CmdStan does: identifiers, with a vector's index from 1 after a point.
/// </summary>
internal static partial class StanNames
{
    public static string[] Of(IReadOnlyList<string> names)
    {
        var columns = new List<string>();
        var taken = new HashSet<string>();
        while (columns.Count < names.Count)
        {
            (string stem, int first) = Split(names[columns.Count]);
            int length = first is 0 or 1
                ? names.Skip(columns.Count).TakeWhile((name, offset) => Split(name) == (stem, first + offset)).Count()
                : 0;
            columns.AddRange(length == 0
                ? [Claim(names[columns.Count], taken)]
                : Enumerable.Repeat(Claim(stem, taken), length).Select((vector, index) => $"{vector}.{index + 1}"));
        }

        return [.. columns];
    }

    /// <summary>The vector and the index in w[3] or w.3. The index of any other name is -1.</summary>
    private static (string Stem, int Index) Split(string name) => Element().Match(name) is { Success: true } match
        ? (match.Groups["stem"].Value, int.Parse(match.Groups["index"].ValueSpan, CultureInfo.InvariantCulture))
        : (name, -1);

    // Readers take a name that ends in two underscores for the sampler's, and one with a point for an element.
    private static string Claim(string name, HashSet<string> taken)
    {
        string plain = Punctuation().Replace(name, "_").Trim('_');
        string identifier = plain.Length > 0 && char.IsLetter(plain[0]) ? plain : $"p{plain}";
        string claimed = identifier;
        for (int copy = 2; !taken.Add(claimed); copy++)
        {
            claimed = $"{identifier}_{copy}";
        }

        return claimed;
    }

    [GeneratedRegex(@"^(?<stem>.+)(?:\[(?<index>[0-9]{1,9})\]|\.(?<index>[0-9]{1,9}))$")]
    private static partial Regex Element();

    [GeneratedRegex(@"[^\p{L}0-9]+")]
    private static partial Regex Punctuation();
}
