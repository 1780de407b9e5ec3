using System.Text;

namespace BayesianClosure.Data;

/// <summary>Fits variables' names to what NetCDF allows, and gets them back.</summary>
internal static class NetCdfNames
{
    public const string OriginalAttribute = "original_name";

    private const int MaxLength = 80;

    /// <summary>
    /// A legal name like <paramref name="name"/> that is not yet <paramref name="taken"/>, and is from now on.
    /// </summary>
    public static string Claim(string name, HashSet<string> taken)
    {
        string legal = Legal(name);
        while (!taken.Add(legal))
        {
            legal += "_";
        }

        return legal;
    }

    /// <summary>The name that a variable was written from, unless it has since been renamed.</summary>
    public static string Original(NetCdfVariable variable) =>
        variable.Attributes.GetValueOrDefault(OriginalAttribute) is string original
        && !string.IsNullOrWhiteSpace(original)
        && Legal(original).TrimEnd('_') == variable.Name.TrimEnd('_')
            ? original
            : variable.Name;

    private static string Legal(string name)
    {
        var legal = new StringBuilder();
        foreach (char letter in name[..Math.Min(name.Length, MaxLength)].TrimEnd())
        {
            bool isLegal = char.IsLetterOrDigit(letter) || (legal.Length > 0 && IsLegalWithin(letter));
            legal.Append(isLegal ? letter : '_');
        }

        // Names that start with an underscore are the library's own.
        return (legal.Length == 0 || legal[0] == '_' ? legal.Insert(0, 'v') : legal).ToString().Normalize();
    }

    private static bool IsLegalWithin(char letter) =>
        letter is not ('/' or >= '\uFFFD') && !char.IsControl(letter) && !char.IsSurrogate(letter);
}
