using System.Text.Json;

namespace BayesianClosure.Cli.Tests;

/// <summary>What one run of the tool left behind.</summary>
internal sealed record Outcome(int Code, string Out, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded().Out).RootElement;

    public Outcome Succeeded()
    {
        Code.Should().Be(0, Error);
        return this;
    }

    /// <summary>Bad input ends with exit 2, no result, and one line that matches the pattern.</summary>
    public void ShouldBeRefused(string pattern)
    {
        Code.Should().Be(2, Out + Error);
        Out.Should().BeEmpty();
        Error.TrimEnd().Split('\n').Should().ContainSingle().Which.Should().Match($"bayesclosure: {pattern}");
    }
}
