using BayesianClosure.Inference;
using BayesianClosure.Npy;
using static BayesianClosure.Data.Tests.Files;

namespace BayesianClosure.Data.Tests;

public sealed class WritingTests : IDisposable
{
    private static readonly string[] Names = ["=1+1", "b"];

    private static readonly Trajectory[][] Forecast =
    [
        [Member(0, 1, 2, 3, 4), Member(0, 5, 6, double.NaN, double.NaN)],
        [Member(13, 9, 10, 11, 12), Member(13, 13, 14, 15, 16)],
    ];

    private static readonly Posterior Draws = new([
        new Chain(3, [1, 2, 3], [new(-1.5, 2.5, 0.75, 0.125, 3, 7, IsDivergent: true, HitMaxDepth: false)]),
        new Chain(3, [4, 5, 6]),
    ]);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("forecast.csv")]
    [InlineData("forecast.NC")]
    public void A_forecast_reads_back_as_its_members(string name)
    {
        foreach (Trajectory[][] forecast in new[] { Forecast, Forecast[1..] })
        {
            ForecastFile.Write(folder.PathOf(name), forecast);

            TrajectoryFile.ReadAll(folder.PathOf(name)).Should().SatisfyRespectively(
                forecast.SelectMany(members => members)
                    .Select(member => (Action<Trajectory>)(read => read.ShouldEqual(member))));
        }
    }

    [Fact]
    public void A_forecast_is_a_plain_table_whose_names_are_no_formulas()
    {
        ForecastFile.Write(folder.PathOf("forecast.csv"), Forecast[..1]);

        File.ReadAllText(folder.PathOf("forecast.csv")).Should().Be(
            "series,member,time,'=1+1,b\n1,1,1970-01,1,2\n1,1,1970-02,3,4\n1,2,1970-01,5,6\n1,2,1970-02,NaN,NaN\n");
    }

    [Fact]
    public void A_forecast_array_is_series_member_step_variable()
    {
        ForecastFile.Write(folder.PathOf("forecast.npy"), [.. Forecast, Forecast[0]]);

        NpyArray array = ReadArray("forecast.npy");
        array.Shape.Should().Equal(3, 2, 2, 2);
        array.Values[4..12].Should().Equal(5, 6, double.NaN, double.NaN, 9, 10, 11, 12);
    }

    [Fact]
    public void A_ragged_forecast_is_refused_and_the_old_file_kept()
    {
        string path = folder.PathOf("forecast.npy");
        File.WriteAllText(path, "old");

        FluentActions.Invoking(() => ForecastFile.Write(path, [Forecast[0], Forecast[1][..1]]))
            .Should().Throw<ArgumentException>().WithMessage("Series 2*2 members*");

        File.ReadAllText(path).Should().Be("old");
    }

    [Fact]
    public void An_array_of_draws_is_chain_draw_parameter()
    {
        DrawsFile.Write(folder.PathOf("draws.npy"), Draws, ["a", "b", "c"]);

        ReadArray("draws.npy").Should().BeEquivalentTo(
            new NpyArray([2, 1, 3], [1, 2, 3, 4, 5, 6], new('f', 8)), options => options.WithStrictOrdering());
    }

    [Fact]
    public void Each_chain_is_a_CmdStan_file()
    {
        IReadOnlyList<string> paths = DrawsFile.Write(folder.PathOf("draws.csv"), Draws, ["w[0]", "w[1]", "F"]);

        paths.Should().Equal(folder.PathOf("draws_1.csv"), folder.PathOf("draws_2.csv"));
        File.ReadLines(paths[0]).Where(line => line[0] != '#').Should().Equal(
            "lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,w.1,w.2,F",
            "-1.5,0.75,0.125,3,7,1,2.5,1,2,3");
        File.ReadLines(paths[1]).Should().Contain(["# id = 2", "#     num_samples = 1", "#     save_warmup = 0"]);
    }

    [Fact]
    public void Parameters_get_distinct_names_that_Stans_readers_can_split() =>
        StanNames.Of(["w[1]", "w[2]", "w", "noise.sd", "sd[u_0.1]", "=1,2", "lp__", "m[0,1]", "v[5]"])
            .Should().Equal("w.1", "w.2", "w_2", "noise_sd", "sd_u_0_1", "p1_2", "lp", "m_0_1", "v_5");

    [Fact]
    public void Paths_are_checked_without_leaving_a_file()
    {
        File.WriteAllText(folder.PathOf("file"), "");

        TrajectoryFile.CheckWritable(folder.PathOf("forecast.Nc"));
        FluentActions.Invoking(() => DrawsFile.CheckWritable(folder.PathOf("draws.nc")))
            .Should().Throw<ArgumentException>().WithMessage("*.csv or .npy*");
        FluentActions.Invoking(() => TrajectoryFile.CheckWritable(folder.PathOf("file/record.csv")))
            .Should().Throw<IOException>();
        FluentActions.Invoking(() => TrajectoryFile.Read(folder.PathOf("none.csv")))
            .Should().Throw<IOException>().WithMessage("*no such file*");

        Directory.GetFileSystemEntries(folder.Root).Should().Equal(folder.PathOf("file"));
    }

    [Fact]
    public void The_manuals_example_selects_and_cuts_a_record()
    {
        string path = Fixture("hdf.nc"), output = folder.PathOf("training.csv");

        Trajectory winds = TrajectoryFile.Read(path, new ReadOptions { Variables = ["u_70", "u_30"] });
        Trajectory training = winds.Until(TimeText.Parse("2001-02", winds.Time, endOfPeriod: true));
        TrajectoryFile.Write(output, training);

        File.ReadAllText(output).Should().Be("time,u_70,u_30\n2001-01,10,11\n2001-02,NaN,13\n");
    }

    private static Trajectory Member(double start, params double[] values) =>
        new(values, 2, new(start, 1, TimeScale.Months), Names);

    private NpyArray ReadArray(string name)
    {
        using FileStream stream = File.OpenRead(folder.PathOf(name));
        return NpyArray.Read(stream, stream.Length);
    }
}
