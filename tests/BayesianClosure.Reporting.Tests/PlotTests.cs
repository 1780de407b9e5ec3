using System.Globalization;

namespace BayesianClosure.Reporting.Tests;

public sealed class PlotTests : IDisposable
{
    private static readonly Trajectory Truth = Level(0, first: 0, length: 30);

    private readonly ScratchFolder folder = new();

    private string Path => folder.PathOf("plot.svg");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_band_reaches_two_standard_deviations_from_the_mean()
    {
        // The mean is 4 and σ is 1, so from the truth at 0 the band spans half to one and a half times the mean.
        Plots.Forecast(Path, Truth, new([Level(3), Level(5), Level(double.NaN)]), "A title");

        XElement plot = XElement.Load(Path);
        double truth = Heights(plot.All("polyline").Last()).Average();
        double mean = Heights(plot.All("polyline").First(line => Style(line).Contains("rgb(31,131,198)"))).Average();
        double[] band = [.. Heights(plot.All("polygon").First()).Select(y => (y - truth) / (mean - truth))];
        band.Min().Should().BeApproximately(0.5, 0.01);
        band.Max().Should().BeApproximately(1.5, 0.01);
        plot.Value.Should().Contain("Mean of 2 members (1 more blew up)");
    }

    [Fact]
    public void Names_and_titles_stay_text()
    {
        const string Name = "<b>T_{2m}^{2}</b> & co";
        var run = new Trajectory([1, 2, 3], 1, new TimeAxis(0, 1), [Name]);

        Plots.Lines(Path, new Dictionary<string, Trajectory> { [Name] = run }, Name);

        XElement.Load(Path).All("text").Count(text => text.Value == Name).Should().Be(3);
    }

    [Fact]
    public void Each_member_gets_a_line()
    {
        Plots.Members(Path, Truth, new([Level(1), Level(2), Level(3)]), "Members");

        XElement.Load(Path).All("polyline").Count(line => Style(line).Contains("rgb(31,131,198)")).Should().Be(3);
    }

    [Fact]
    public void A_truth_from_another_time_is_refused() =>
        FluentActions.Invoking(() => Plots.Forecast(Path, Truth, new([Level(1, first: 500)]), ""))
            .Should().Throw<ArgumentException>().WithMessage("The truth runs from 0 to 29, but the forecast from 500*");

    private static Trajectory Level(double value, int first = 10, int length = 20) =>
        new([.. Enumerable.Repeat(value, length)], 1, new TimeAxis(first, 1));

    private static string Style(XElement mark) => mark.Attribute("style")!.Value;

    private static IEnumerable<double> Heights(XElement mark) => mark.Attribute("points")!.Value
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(point => double.Parse(point.Split(',')[1], CultureInfo.InvariantCulture));
}
