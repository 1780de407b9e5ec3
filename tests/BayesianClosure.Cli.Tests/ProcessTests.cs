namespace BayesianClosure.Cli.Tests;

public sealed class ProcessTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("--help", "simulate")]
    [InlineData("fit --help", "--physics")]
    public void Help_goes_to_standard_output(string line, string word) =>
        work.Run(line).Succeeded().Out.Should().Contain("bayesclosure").And.Contain(word);

    [Fact]
    public void A_screen_gets_bars_on_standard_error()
    {
        using StringWriter output = new(), error = new();
        string[] line = [.. work.Words("forecast l96.bcm --history obs.csv --steps 2 --out f.npy")];

        Tool.Run(line, new(output, error, IsInteractive: true, CancellationToken.None)).Should().Be(0);

        error.ToString().Should().Contain("Forecasting").And.NotContain("bayesclosure:");
        output.ToString().Should().StartWith("Wrote");
    }

    [LinuxFact]
    public void A_signal_stops_a_fit_cleanly_and_keeps_its_checkpoint()
    {
        using var fit = Launch.Alone(
            work,
            "fit obs.csv --physics lorenz96:F=15 --preset paper --hidden 8 --threads 1 --checkpoint c.ck --out m.bcm");
        fit.AwaitLine("Training with Adam: 0%");

        // Ctrl-C takes the same path, but a test run in the background inherits an order to ignore it.
        Launch.Signal("TERM", fit.Id);

        Outcome outcome = fit.Finish();
        outcome.Code.Should().Be(130);
        outcome.Error.Should().EndWith("bayesclosure: Stopped before the end.");
        Directory.GetFiles(work.Root).Select(Path.GetFileName).Should().Contain("c.ck.adam")
            .And.NotContain(name => name!.StartsWith("m.bcm") || name.EndsWith(".tmp"));
    }

    [LinuxFact]
    public void Without_mpi_only_that_flag_fails_and_it_says_what_to_install()
    {
        const string Forecast = "forecast l96.bcm --history obs.csv --steps 2 --out f.npy";
        Dictionary<string, string> none = new() { ["BAYESCLOSURE_MPI_LIBRARY"] = work["libmpi.so"] };

        using Launch with = Launch.Alone(work, $"{Forecast} --mpi", none), without = Launch.Alone(work, Forecast, none);

        with.Finish().ShouldBeRefused("No MPI*Install MPICH or Open MPI*");
        without.Finish().Succeeded();
    }
}
