using System.Globalization;
using System.Text.Json;

namespace BayesianClosure.Inference.Tests;

public sealed class DiagnosticsTests
{
    private static readonly JsonElement Fixture =
        JsonElement.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "diagnostics.json")));

    public static TheoryData<string> Cases => [.. Fixture.EnumerateObject().Skip(1).Select(entry => entry.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_column_agrees_with_the_posterior_package_of_R(string name)
    {
        JsonElement entry = Fixture.GetProperty(name);
        ParameterSummary x = Summarize(entry.GetProperty("chains").Deserialize<double[][]>()!).Parameters[0];
        double[] found =
            [x.Mean, x.StandardDeviation, x.Quantile5, x.Median, x.Quantile95, x.Mcse, x.RHat, x.BulkEss, x.TailEss];
        found.Should().Equal(
            entry.GetProperty("summary").Deserialize<double[]>(),
            (ours, theirs) => Math.Abs(ours - theirs) <= 1e-9 * (1 + Math.Abs(theirs)));
    }

    [Theory]
    [InlineData(-0.3)]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void Ess_matches_the_closed_form_for_an_autoregression(double phi)
    {
        double exact = 4 * 25_000 * (1 - phi) / (1 + phi);
        ParameterSummary x = Summarize([.. Enumerable.Range(0, 4).Select(seed => Series(phi, seed))]).Parameters[0];
        x.BulkEss.Should().BeApproximately(exact, 0.1 * exact);
        x.Mcse.Should().BeApproximately(1 / Math.Sqrt(exact), 0.06 / Math.Sqrt(exact));
    }

    [Fact]
    public void EBfmi_matches_the_closed_form_and_warns_when_low()
    {
        double[] energies = Series(0.9, seed: 1);
        var chain = new Chain(1, energies, energies.Select(energy => new Transition { Energy = energy + 1e6 }));
        PosteriorSummary summary = new Posterior([chain]).Summarize();
        summary.EBfmi[0].Should().BeApproximately(2 * (1 - 0.9), 0.02);
        summary.Warnings.Should().ContainMatch("E-BFMI falls to 0.*");
    }

    [Fact]
    public void Degenerate_chains_get_a_warning_and_no_exception()
    {
        Summarize([[]]).Warnings.Should().ContainMatch("Each chain holds 0 draws*");
        Summarize([[1, 2, 3]]).Parameters[0].Should().BeEquivalentTo(new { Mean = 2.0, RHat = double.NaN });
        Summarize([new double[10], new double[10]]).Warnings.Should().ContainMatch("All draws are the same*");
        Summarize([[1, 2, 3, 4, 5, double.NaN]]).Warnings.Should().ContainMatch("Some draws of x[0] are not finite*");
        Summarize([new double[10], [.. Enumerable.Repeat(1.0, 10)]]).MaxRHat.Should().BeGreaterThan(100);
    }

    [Fact]
    public void The_table_is_the_same_in_every_locale()
    {
        var posterior = new Posterior([new(2, [.. Enumerable.Range(0, 20).SelectMany(i => new[] { i / 2.0, 1.5 })])]);
        string invariant = posterior.Summarize(["drifting", "fixed"]).ToString();
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        (CultureInfo original, CultureInfo.CurrentCulture) = (CultureInfo.CurrentCulture, commas);
        string local = posterior.Summarize(["drifting", "fixed"]).ToString();
        CultureInfo.CurrentCulture = original;

        local.Should().Be(invariant).And.MatchRegex(@"drifting +4\.75 ")
            .And.MatchRegex(@"fixed +1\.5 +0 .* - +- +- +-");
        local.Should().Match("*R-hat is above 1.01 for 1 of 2 parameters*for drifting*ESS is below 100*");
    }

    [Fact]
    public void A_posterior_can_be_taken_apart_and_rebuilt()
    {
        Posterior posterior = new NutsSampler().Sample(Gaussian.Standard(2), [0, 0], new() { Draws = 30, Thin = 3 });
        new Posterior(posterior.Chains.Select(c => new Chain(c.Dimension, c.Draws, c.Transitions, c.Statistics)))
            .ShouldEqual(posterior);
        posterior.Map(2, (draw, copy) => draw.CopyTo(copy)).ShouldEqual(posterior);
    }

    [Fact]
    public void Mismatched_parts_are_named()
    {
        Checks.Refuses(() => _ = new Chain(2, [1, 2, 3]), "The chain has 3 values*");
        Checks.Refuses(() => _ = new Posterior([new(1, [1]), new(1, [1, 2])]), "One chain has 1 draws*");
        Checks.Refuses(() => new Posterior([new(1, [1])]).Summarize(["a", "b"]), "There are 2 names for 1*");
    }

    private static PosteriorSummary Summarize(double[][] chains) =>
        new Posterior(chains.Select(chain => new Chain(1, chain))).Summarize();

    private static double[] Series(double phi, int seed)
    {
        double[] series = Checks.Normals(25_000, seed);
        for (int i = 1; i < series.Length; i++)
        {
            series[i] = (phi * series[i - 1]) + (Math.Sqrt(1 - (phi * phi)) * series[i]);
        }

        return series;
    }
}
