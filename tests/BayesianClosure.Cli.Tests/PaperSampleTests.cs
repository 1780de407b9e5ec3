namespace BayesianClosure.Cli.Tests;

/// <summary>The commands of samples/Paper, at a size that takes seconds.</summary>
public sealed class PaperSampleTests : IDisposable
{
    private readonly Workspace work = new(isEmpty: true);

    public void Dispose() => work.Dispose();

    [Fact]
    public void Full_estimates_its_time_and_then_makes_every_table_and_figure()
    {
        string tables = Run("full --tiny --out results").Succeeded().Out;

        tables.Should().Match("## Estimated hours*Table 2*Figure 8*Tables 3 to 5*Table 6*default recipe*")
            .And.NotContain("NaN");
        File.ReadAllText(work["results/tables.md"]).Should().Be(tables);
        Directory.GetFiles(work["results"], "*.svg").Select(Path.GetFileName).Should().BeEquivalentTo(
            Enumerable.Range(1, 14).Except([9]).Select(number => $"figure-{number:00}.svg"));
    }

    [Fact]
    public void A_sweep_trains_only_the_points_that_it_lacks()
    {
        const string Sweep = "sweep --brief --networks 1x4 --batches 8 --nf 1 --out results --nh";
        string[] first = Row(Run($"{Sweep} 0").Succeeded().Out, "1x4").Single();

        Outcome second = Run($"{Sweep} 0,1").Succeeded();

        Row(second.Out, "1x4").Should().HaveCount(2).And.ContainEquivalentOf(first);
        second.Error.Split('\n').Where(line => line.Contains("Training with Adam"))
            .Should().NotBeEmpty().And.OnlyContain(line => line.Contains("_8_1_1_"));
    }

    /// <summary>
    /// Networks that put out F leave Lorenz '96 at rest at X = 15. The truth is 18.75 with a coupling of -5, so the
    /// relative errors are 3.75 / 18.75 for X, 5 / 10 for F plus the closure, and 1 for the closure alone.
    /// </summary>
    [Fact]
    public void Replay_gives_the_errors_of_a_closed_form()
    {
        WriteAuthorsFolder("instantaneous", delays: 0);
        WriteAuthorsFolder("history", delays: 2);

        string table = Run("replay . --starts 0 --out results").Succeeded().Out;

        string[] Values(string score) => [.. Row(table, score).SelectMany(row => new[] { row[3], row[5] })];
        Values("RMSE of X").Should().Equal("0.200", "0.200", "0.200", "0.200");
        Values("RMSE of F + closure").Should().Equal("0.500", "0.500", "0.500", "0.500");
        Values("RMSE of the closure alone").Should().Equal("1.000", "1.000", "1.000", "1.000");
    }

    [Theory]
    [InlineData("replay nowhere", "*parameters_pre.npy*")]
    [InlineData("sweep --networks 6by128", "--networks cannot take '6by128'*")]
    [InlineData("full --hmc-steps -1", "--hmc-steps*-1*")]
    public void A_mistake_is_named(string line, string message)
    {
        Outcome outcome = Run(line);

        outcome.Code.Should().Be(2);
        outcome.Error.Should().Match(message);
    }

    private static IEnumerable<string[]> Row(string tables, string name) => tables.Split('\n')
        .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries)).Where(row => row[0] == name);

    private static double[] Constant(double value, int count) => [.. Enumerable.Repeat(value, count)];

    private void WriteAuthorsFolder(string name, int delays)
    {
        // The last weight of each site's 6 × 128 network is its output's bias.
        double[] network = [.. new double[(delays + 2) * 128 + 5 * 129 * 128 + 128], 15];
        double[] weights = [.. Enumerable.Repeat(network, 8).SelectMany(site => site)];
        int scored = 501 - delays;
        Directory.CreateDirectory(work[name]);
        work.WriteNpy($"{name}/parameters_pre.npy", $"({weights.Length},)", weights);
        foreach (string end in new[] { "int", "ext" })
        {
            work.WriteNpy($"{name}/X_{end}.npy", "(1001, 8)", Constant(18.75, 1001 * 8));
            work.WriteNpy($"{name}/X_pred_{end}_det.npy", "(1001, 8)", Constant(15, 1001 * 8));
            work.WriteNpy($"{name}/exact_out_{end}.npy", $"(8, {scored})", Constant(-5, 8 * scored));
        }
    }

    private Outcome Run(string line)
    {
        using var sample = Launch.Paper(work, line);
        return sample.Finish();
    }
}
