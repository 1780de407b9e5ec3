using System.Text;
using System.Text.Json;
using BayesianClosure.Forecasting;

namespace BayesianClosure.Cli.Tests;

public sealed class ContractTests : IDisposable
{
    private const string Sampled = $"{Workspace.Fixed} --iterations 30 --chains 2 --warmup 10 --draw-count 12";

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void Simulate_adds_the_noise_and_the_losses_that_were_asked_for()
    {
        work.Run("simulate --length 20 --sites 6 --interval 0.02 --noise 0.1 --missing 0.2 --out a.nc --truth t.npy")
            .Succeeded();

        (Trajectory observed, Trajectory truth) = (work.Read("a.nc"), work.Read("t.npy"));
        (observed.Length, observed.Dimension, observed.Time.Step).Should().Be((1001, 6, 0.02));
        double[] errors = [.. observed.Values.ToArray().Zip(truth.Values.ToArray(), (seen, exact) => seen - exact)];
        errors.Average(error => double.IsNaN(error) ? 1 : 0).Should().BeApproximately(0.2, 0.02);
        double spread = Trajectory.Summarize(truth).Average(variable => variable.StandardDeviation);
        Math.Sqrt(errors.Where(double.IsFinite).Average(error => error * error) / spread / spread)
            .Should().BeApproximately(0.1, 0.005);
    }

    [Fact]
    public void Inspect_gives_valid_json_with_null_for_the_mean_of_nothing()
    {
        File.WriteAllText(work["a.csv"], "date,rain,snow\n2001-01,1,NA\n2001-02,NA,NA\n2001-03,4,NA\n");

        JsonElement json = work.Run("inspect a.csv --json").Json;

        (json.GetProperty("series").GetInt32(), json.GetProperty("samples").GetInt32()).Should().Be((1, 3));
        json.GetProperty("end").GetString().Should().Be("2001-03");
        json.GetProperty("variables").EnumerateArray()
            .Select(each => (
                each.GetProperty("name").GetString()!,
                each.GetProperty("mean").GetRawText(),
                each.GetProperty("missing").GetInt32()))
            .Should().Equal(("rain", "2.5", 1), ("snow", "null", 3));
    }

    [Fact]
    public void Every_reading_flag_reaches_the_reader()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        File.WriteAllBytes(
            work["a.csv"],
            Encoding.GetEncoding(1251).GetBytes(
                "день;ветер;b\n01/02/2004;1,234;0\n02/02/2004;-7;0\n03/02/2004;2,234;0\n05/02/2004;M;0\n"));
        File.WriteAllText(work["b.csv"], "a,when\n5,58\n7,59\n");

        JsonElement first = work.Run(
            "inspect a.csv --json --encoding windows-1251 --day-first --decimal-mark , --fill-gaps --missing-value M "
            + "--variables ветер").Json;
        JsonElement second = work.Run(
            "inspect b.csv --json --time-column when --calendar noleap --time-units", "days since 2004-01-01").Json;

        first.GetProperty("end").GetString().Should().Be("2004-02-05");
        JsonElement wind = first.GetProperty("variables").EnumerateArray().Single();
        wind.GetProperty("mean").GetDouble().Should().BeApproximately((1.234 - 7 + 2.234) / 3, 1e-12);
        wind.GetProperty("missing").GetInt32().Should().Be(2);
        second.GetProperty("end").GetString().Should().Be("2004-03-01");
    }

    [Fact]
    public void Fit_prints_diagnostics_as_json_and_progress_apart_from_it()
    {
        Outcome fit = work.Run(
            $"fit obs.csv --physics lorenz96:F=15,sd=2 --until 3 {Sampled} --out m.bcm --draws d.npy --json");

        FitReport report = ClosureModel.Load(work["m.bcm"]).Report;
        fit.Json.GetProperty("max_rhat").GetDouble().Should().Be(report.Diagnostics!.MaxRHat);
        fit.Json.GetProperty("min_ess_bulk").GetDouble().Should().Be(report.Diagnostics.MinBulkEss);
        fit.Json.GetProperty("divergences").GetInt32().Should().Be(report.Diagnostics.Divergences);
        fit.Json.GetProperty("samples").GetInt32().Should().Be(301);
        fit.Json.GetProperty("estimates").GetProperty("F").GetDouble().Should().BeInRange(9, 21);
        fit.Error.Should().Contain("Sampling the posterior: 100%").And.NotContain("\u001b");
        Header("d.npy").Should().Contain($"(2, 12, {report.DrawNames.Count})");
    }

    [Fact]
    public void Fit_says_what_it_chose_and_what_history_gained() =>
        work.Run("fit obs.csv --physics lorenz96:F=15 --hidden 2 --lags auto --iterations 6 --no-sampling --out m.bcm")
            .Succeeded().Out.Should().Match("*Lags: 0*history gained*lags tried*observation_noise*");

    [Theory]
    [InlineData(
        "--preset paper --hidden 8 --iterations 9 --warmup 2 --draw-count 2",
        "paper: iterations 3 + 6*",
        "mlp 8 PerSite*")]
    [InlineData(
        "--hidden 8,4 --lags 0 --iterations 9 --sampled all --no-sampling", "default: iterations 9*All*", "mlp 8x4*")]
    [InlineData("--lags 0 --iterations 9 --shrinkage 3 --spread-factor 2 --no-sampling", "*2, shrinkage 3,*", "mlp*")]
    [InlineData("--preset polynomial --iterations 9", "default: iterations 9*", "poly*")]
    public void Options_change_either_preset(string options, string recipe, string closure)
    {
        JsonElement json = work.Run($"fit obs.csv --physics lorenz96:F=15 --until 1 {options} --out m.bcm --json").Json;

        json.GetProperty("recipe").GetString().Should().Match(recipe);
        json.GetProperty("closure").GetString().Should().Match(closure);
    }

    [Theory]
    [InlineData($"{Workspace.Fixed} --hidden 2 --iterations 30")]
    [InlineData("--preset paper --hidden 4 --iterations 9")]
    public void A_higher_target_acceptance_gives_either_preset_shorter_steps(string options)
    {
        double Step(string target)
        {
            work.Run($"fit obs.csv --physics lorenz96:F=15 --until 1.5 {options} --chains 1 --warmup 30 --draw-count 2 "
                + $"--target-acceptance {target} --threads 1 --out m.bcm").Succeeded();
            return ClosureModel.Load(work["m.bcm"]).Report.Draws!.Chains[0].Transitions[^1].StepSize;
        }

        Step("0.99").Should().BeLessThan(Step("0.5") / 2);
    }

    [Fact]
    public void Forecast_writes_what_the_library_gives_from_the_end_of_each_series()
    {
        Trajectory record = work.Read("obs.csv");
        Trajectory[] histories = [record.Slice(0, 50), record.Slice(100, 50)];
        work.WriteNpy("h.npy", "(2, 50, 8)", [.. histories[0].Values, .. histories[1].Values]);

        work.Run("forecast l96.bcm --history h.npy --steps 5 --members 3 --exact-history --seed 4 --out f.npy")
            .Succeeded();

        IReadOnlyList<EnsembleForecast> expected = ClosureModel.Load(work["l96.bcm"])
            .Forecast(histories, new() { Steps = 5, Members = 3, ExactHistory = true, Seed = 4 });
        Header("f.npy").Should().Contain("(2, 3, 5, 8)");
        work.Bytes("f.npy").Should().EndWith(expected.SelectMany(forecast => forecast.Members)
            .SelectMany(member => member.Values.ToArray()).SelectMany(BitConverter.GetBytes));
    }

    [Fact]
    public void Future_inputs_are_matched_by_time_or_else_taken_from_their_start()
    {
        const string Forecast = "forecast m.bcm --history past.csv --steps 5 --members 2";
        Trajectory record = work.Read("obs.csv");
        work.Write("past.csv", record.Slice(0, 300));
        work.Write("next.npy", record.Slice(300, 5).Select("x1"));
        work.Write("late.csv", record.Slice(301, 5));
        work.Run($"fit past.csv --inputs x1 {Workspace.Quick} --out m.bcm").Succeeded();

        work.Run($"{Forecast} --future-inputs obs.csv --out a.npy").Succeeded();
        work.Run($"{Forecast} --future-inputs next.npy --out b.npy").Succeeded();

        work.Bytes("a.npy").Should().Equal(work.Bytes("b.npy"));
        work.Run($"{Forecast} --out c.npy").ShouldBeRefused("*next 5 values of x1*--future-inputs*");
        work.Run($"{Forecast} --future-inputs late.csv --out c.npy").ShouldBeRefused("*starts at 3.01*from 3 on*");
    }

    [Fact]
    public void Verify_forecasts_from_the_given_time_and_scores_the_references_too()
    {
        JsonElement json = work.Run("verify l96.bcm obs.csv --from 3.9 --leads 1,4 --members 8 --json").Json;

        // The first times forecast are 3.90 to 3.97, so that lead 4 ends with the record at 4.
        json.GetProperty("starts").GetInt32().Should().Be(8);
        double[] x3 = work.Read("obs.csv").Column(2);
        JsonElement forecasters = json.GetProperty("forecasters");
        forecasters.EnumerateObject().Select(each => each.Name)
            .Should().StartWith(["model", "persistence", "climatology"]);
        forecasters.GetProperty("persistence").GetProperty("by_variable").GetProperty("x3")[1].GetProperty("crps")
            .GetDouble().Should()
            .BeApproximately(Enumerable.Range(389, 8).Average(n => Math.Abs(x3[n + 4] - x3[n])), 1e-9);
    }

    [Fact]
    public void Verify_prints_each_of_many_variables_only_on_request()
    {
        const string Verify = "verify l96.bcm obs.csv --from 3 --leads 2 --starts 5";

        work.Run(Verify).Succeeded().Out.Should().Match("Scored 5 starts*CRPS*climatology*").And.NotContain("x8");
        work.Run($"{Verify} --by-variable").Succeeded().Out.Should().Match("*x8*CRPS*");
    }

    [Fact]
    public void Verify_writes_a_report_and_keeps_its_json_valid()
    {
        work.Run("verify l96.bcm obs.csv --from 3 --leads 2 --starts 5 --members 4 --report r.html --json")
            .Json.GetProperty("starts").GetInt32().Should().Be(5);

        File.ReadAllText(work["r.html"]).Should().Contain("<svg");
    }

    [ReferenceTheory]
    [InlineData("enso", "XRO_indices_oras5.nc", "", 396)]
    [InlineData("qbo", "radiosonde_tropical_eastward_wind_195301.nc", "--variables u_70,u_30,u_10", 708)]
    public void Observed_records_go_through_as_they_are(string folder, string file, string options, int samples)
    {
        string path = ReferenceData.PathOf(folder, file);

        work.Run($"fit --until 2011 {options} {Workspace.Quick} --out m.bcm --json", path)
            .Json.GetProperty("samples").GetInt32().Should().Be(samples);
        work.Run("verify m.bcm --from 2012 --leads 3,12 --members 4", path).Succeeded()
            .Out.Should().StartWith("Scored 145 starts").And.NotContain("The fit saw");
        work.Run("verify m.bcm --from 2011 --leads 3 --starts 4", path).Out.Should().Contain("saw data up to 2011-12");
        work.Run("forecast m.bcm --steps 2 --members 1 --out f.csv --history", path).Succeeded();
        work.Read("f.csv").Time.Start.Should().Be((2025 - 1970) * 12);
    }

    private string Header(string name) => Encoding.ASCII.GetString(work.Bytes(name), 0, 128);
}
