using System.Text.Json;

namespace BayesianClosure.Cli.Tests;

/// <summary>Each usual mistake works, or is refused with what to do.</summary>
public sealed class MistakeTests : IDisposable
{
    private const string Fit = $"--physics lorenz96:F=15 {Workspace.Quick} --out m.bcm";
    private const string Forecast = "forecast l96.bcm --steps 5 --members 2";

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("", "No command*simulate, inspect*")]
    [InlineData("train obs.csv", "'train' is not a command*")]
    [InlineData("fit obs.csv", "*'--out' is required*")]
    [InlineData("fit --lag 3 obs.csv --out m.bcm", "'--lag' is not an option of fit*")]
    [InlineData("fit obs.csv --out --json", "--out is '--json'*")]
    [InlineData("fit obs.csv --out m.bcm --dt 0,01", "--dt is '0,01', but must be a number*")]
    [InlineData("fit obs.csv --out m.bcm --lags 0,x", "--lags is '0,x'*")]
    [InlineData("fit obs.csv --out m.bcm --lags -1", "*shortest lag is -1*")]
    [InlineData("fit obs.csv --out m.bcm --physics lorenz63", "--physics is 'lorenz63'*lorenz96:F=15*")]
    [InlineData("fit obs.csv --out m.bcm --physics lorenz96:F=15 --variables x1,x2", "*sites is 2*at least 4*")]
    [InlineData("fit obs.csv --out m.bcm --preset best", "*one of default, paper*")]
    [InlineData("fit obs.csv --out m.bcm --preset paper --spread-factor 1", "*no forcing. Leave out*")]
    [InlineData("fit obs.csv --out m.bcm --shrinkage 0", "*shrinkage is 0*")]
    [InlineData("fit obs.csv --out m.bcm --threads 0", "*threads is 0*")]
    [InlineData("fit obs.csv --out m.bcm --hidden 0", "*layer*")]
    [InlineData("fit obs.csv --out m.bcm --until 2011-12", "*has no dates*")]
    [InlineData("fit obs.csv --out m.bcm --until -1", "--until is -1*starts at 0*")]
    [InlineData("fit obs.csv --out m.bcm --variables y", "*no variable 'y'*x1*")]
    [InlineData("fit obs.csv --out m.bcm --no-sampling --draws d.npy", "--draws needs a posterior*")]
    [InlineData("fit obs.csv --out m.bcm --draws d.nc", "*must be .csv or .npy*")]
    [InlineData("fit obs.csv --out m.bcm --checkpoint l96.bcm", "*no checkpoint*")]
    [InlineData("inspect absent.csv", "*no such file*")]
    [InlineData("inspect l96.bcm", "*extension*")]
    [InlineData("simulate --out a.txt", "*must be .csv, .npy or .nc*")]
    [InlineData("simulate --out a.csv --length NaN", "--length is 'NaN'*")]
    [InlineData("simulate --out a.csv --length 1 --noise -1", "*noise is -1*")]
    [InlineData("forecast obs.csv --history obs.csv --steps 1 --out f.csv", "*no model file*")]
    [InlineData("forecast l96.bcm --history obs.csv --steps 0 --out f.csv", "*steps is 0*")]
    [InlineData("forecast l96.bcm --history obs.csv --steps 2000000000 --out f.csv", "*over the limit*")]
    [InlineData("verify l96.bcm obs.csv --from 9 --leads 3", "*no start*earlier time*")]
    [InlineData("verify l96.bcm obs.csv --from 1 --leads 0", "*lead is 0*")]
    [InlineData("verify l96.bcm obs.csv --from 1 --leads 1 --report r.pdf", "*must end in .html*")]
    public void Bad_usage_gets_one_message(string line, string message) => work.Run(line).ShouldBeRefused(message);

    [Theory]
    [InlineData("fit obs.csv --out obs.csv")]
    [InlineData("fit obs.csv --out m.bcm --draws obs.csv")]
    [InlineData("fit obs_1.csv --out m.bcm --draws obs.csv")]
    [InlineData("fit obs.csv --out m.bcm --checkpoint m.bcm")]
    [InlineData("fit obs.csv --out c.ck.adam --checkpoint c.ck")]
    [InlineData("forecast l96.bcm --history obs.csv --steps 1 --out sub/../obs.csv")]
    [InlineData("simulate --out obs.csv --truth obs.csv")]
    public void No_file_of_a_command_overwrites_another(string line)
    {
        byte[] before = work.Bytes("obs.csv");

        work.Run(line).ShouldBeRefused("*would overwrite*");

        work.Bytes("obs.csv").Should().Equal(before);
    }

    [LinuxFact]
    public void Links_do_not_hide_an_input()
    {
        File.CreateSymbolicLink(work["link.csv"], "obs.csv");
        Directory.CreateSymbolicLink(work["here"], ".");

        work.Run("fit link.csv --out here/obs.csv").ShouldBeRefused("*would overwrite 'obs.csv'*");
    }

    [Theory]
    [InlineData("simulate --out l96.bcm/a.csv")]
    [InlineData("fit obs.csv --out l96.bcm/m.bcm")]
    [InlineData("fit obs.csv --out m.bcm --draws l96.bcm/d.npy")]
    [InlineData("fit obs.csv --out m.bcm --checkpoint l96.bcm/c.ck")]
    [InlineData("forecast l96.bcm --history obs.csv --steps 1 --out obs.csv/f.nc")]
    [InlineData("verify l96.bcm obs.csv --from 1 --leads 1 --report obs.csv/r.html")]
    public void A_folder_that_cannot_be_written_is_found_before_any_work(string line) =>
        work.Run(line).ShouldBeRefused("Cannot write*Choose another folder.");

    [Fact]
    public void A_missing_or_wrong_step_is_pointed_out()
    {
        Trajectory record = work.Read("obs.csv");
        work.Write("obs.npy", record);
        work.Write("coarse.csv", record.Observe(noise: 0, seed: 0, every: 2));

        work.Run($"fit obs.npy {Fit}").ShouldBeRefused("*holds no times. Set --dt to*");
        work.Run($"fit obs.csv --dt 0.02 {Fit}").ShouldBeRefused("*step of 0.01, but --dt is 0.02*");
        work.Run($"fit obs.npy --dt 0.05 {Fit}").Succeeded().Out.Should().Match("*Warning:*step*0.05*");
        work.Run($"{Forecast} --history coarse.csv --out f.npy").ShouldBeRefused("*step is 0.02*step of 0.01*");
    }

    [Fact]
    public void Columns_may_be_in_another_order_and_among_others()
    {
        work.Write("turned.csv", work.Read("obs.csv").Select("x8", "x3", "x1", "x2", "x4", "x5", "x6", "x7"));
        File.WriteAllLines(
            work["wide.csv"],
            File.ReadLines(work["turned.csv"])
                .Select((line, n) => line + (n == 0 ? ",extra" : n == 9 ? ",oops" : ",1")));

        work.Run($"{Forecast} --history obs.csv --out a.npy").Succeeded();
        work.Run($"{Forecast} --history wide.csv --out b.npy").Succeeded();

        work.Bytes("b.npy").Should().Equal(work.Bytes("a.npy"));
    }

    [Fact]
    public void Columns_that_are_lacking_or_would_be_a_guess_are_refused()
    {
        work.Write("few.csv", work.Read("obs.csv").Select("x1", "x2"));
        work.Run("simulate --length 1 --sites 10 --out ten.npy").Succeeded();

        work.Run($"{Forecast} --history few.csv --out f.npy").ShouldBeRefused("*needs x3*");
        work.Run($"{Forecast} --history ten.npy --out f.npy").ShouldBeRefused("*has 10 variables*--variables*");
    }

    [Fact]
    public void Too_short_a_record_says_how_much_is_needed()
    {
        work.Write("short.csv", work.Read("obs.csv").Slice(0, 2));

        work.Run($"{Forecast} --history short.csv --out f.npy").ShouldBeRefused("*has 2 samples*need*longer history*");
        work.Run("fit short.csv --out m.bcm").ShouldBeRefused("*2 values*longer record*");
    }

    [Fact]
    public void A_constant_column_is_named()
    {
        work.WriteChanged("flat.csv", (value, column) => column == 4 ? 7 : value);

        work.Run("fit flat.csv --out m.bcm").ShouldBeRefused("'x5' is always 7*Leave that variable out.");
    }

    [Theory]
    [InlineData(1e5, 1)]
    [InlineData(0, 1e-8)]
    public void The_units_do_not_change_the_skill(double offset, double factor)
    {
        work.WriteChanged("scaled.csv", (value, _) => offset + factor * value);

        (CrpsOf("scaled.csv") / factor / CrpsOf("obs.csv")).Should().BeApproximately(1, 0.02);

        double CrpsOf(string data)
        {
            work.Run($"fit {data} --variables x1,x2,x3 --until 3 {Workspace.Quick} --out m.bcm").Succeeded();
            return work.Run($"verify m.bcm {data} --from 3.01 --leads 3 --starts 20 --json").Json
                .GetProperty("forecasters").GetProperty("model").GetProperty("overall")[0]
                .GetProperty("crps").GetDouble();
        }
    }

    [Fact]
    public void Physics_that_does_not_suit_the_columns_is_warned_of() =>
        work.Run($"fit obs.csv --variables x8,x7,x6,x5,x4,x3,x2,x1 {Fit}")
            .Succeeded().Out.Should().Match("*Warning: The physics*order*");

    [Fact]
    public void Members_that_blow_up_are_counted()
    {
        work.WriteChanged("huge.csv", (value, _) => 1e4 * value);

        work.Run($"{Forecast} --history huge.csv --out f.csv").Succeeded()
            .Out.Should().Contain("2 of 2 members blew up");
        JsonElement json = work.Run("verify l96.bcm huge.csv --from 3 --leads 5 --starts 3 --members 2 --json").Json;
        JsonElement model = json.GetProperty("forecasters").GetProperty("model");
        model.GetProperty("failed_members").GetInt32().Should().Be(6);
        model.GetProperty("overall")[0].GetProperty("crps").ValueKind.Should().Be(JsonValueKind.Null);
    }
}
