using System.Text.RegularExpressions;

namespace BayesianClosure.Tests;

public partial class DocumentationTests
{
    private static readonly string Root = ReferenceData.RepositoryRoot;

    private static readonly string[] Pages =
        [Path.Combine(Root, "README.md"), .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md")];

    [Fact]
    public void Every_example_stands_in_code_that_the_build_compiles()
    {
        static string Lines(string text) =>
            string.Join('\n', text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
        static IEnumerable<string> Sources(string folder) =>
            Directory.GetFiles(Path.Combine(Root, folder), "*.cs", SearchOption.AllDirectories);
        string[] compiled = [.. Sources("samples").Concat(Sources("tests")).Select(File.ReadAllText).Select(Lines)];

        string[] examples =
            [.. Pages.SelectMany(page => Example().Matches(File.ReadAllText(page))).Select(m => m.Groups[1].Value)];

        examples.Should().NotBeEmpty();
        examples.Select(Lines).Where(example => !compiled.Any(code => code.Contains(example, StringComparison.Ordinal)))
            .Should().BeEmpty();
    }

    [Fact]
    public void Every_link_leads_somewhere()
    {
        string[] targets =
        [
            .. from page in Pages
               from link in Link().Matches(File.ReadAllText(page))
               select Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value),
        ];

        targets.Should().NotBeEmpty().And.OnlyContain(target => Path.Exists(target));
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
