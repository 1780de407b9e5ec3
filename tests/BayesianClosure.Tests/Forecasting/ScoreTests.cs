namespace BayesianClosure.Tests;

public class ScoreTests
{
    private static readonly Trajectory WhiteNoise = new(Examples.Normals(3 * 4000, 1, 1), 3, new TimeAxis(0, 1));

    [Fact]
    public void The_fair_CRPS_is_its_definition()
    {
        double[] members = [.. Examples.Normals(7, 1, 1).Order()];

        Statistics.FairCrps(members, 0.3).Should().BeApproximately(
            members.Average(x => Math.Abs(x - 0.3)) - members.Sum(x => members.Sum(y => Math.Abs(x - y))) / (2 * 7 * 6),
            1e-12);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(50)]
    public void An_honest_ensemble_gets_the_closed_form_scores_at_any_size(int members)
    {
        LeadScores scores = Verify(spread: 1, members);

        scores.Crps.Value.Should().BeApproximately(1 / Math.Sqrt(Math.PI), 0.015);
        scores.SpreadOverError.Value.Should().BeApproximately(1, 0.025);
        scores.Coverage.Value.Should().BeApproximately(0.9, 0.012);
        scores.RankHistogram.Should().HaveCount(members + 1).And.OnlyContain(
            count => Math.Abs(count - 9000.0 / (members + 1)) < 4 * Math.Sqrt(9000.0 / (members + 1)));

        // The RMSE of n normal errors has a standard error of RMSE / √(2n), and the interval spans 3.29 of those.
        (scores.Rmse.High - scores.Rmse.Low)
            .Should().BeApproximately(3.29 * scores.Rmse.Value / Math.Sqrt(2 * 9000), 0.005);
    }

    [Fact]
    public void A_narrow_ensemble_is_seen_to_be_narrow()
    {
        LeadScores scores = Verify(spread: 0.5, members: 20);

        scores.SpreadOverError.High.Should().BeLessThan(0.55);
        scores.RankHistogram[0].Should().BeGreaterThan(4 * scores.RankHistogram[10]);
    }

    [Fact]
    public void Persistence_on_a_ramp_errs_by_the_lead_from_the_first_time_asked_for()
    {
        var ramp = new Trajectory(
            [.. Enumerable.Range(0, 50).Select(n => n == 44 ? double.NaN : 2.0 * n)], 1, new TimeAxis(100, 0.5));

        VerificationResult result =
            Verification.Run([ReferenceForecaster.Persistence], [ramp], new() { Leads = [1, 6], From = 110 })[0];

        result.Starts.Should().Be(25);
        result.Overall.Select(lead => lead.Crps.Value).Should().Equal(2, 12);
        result.Overall[1].Correlation.Value.Should().BeApproximately(1, 1e-12);
    }

    [Fact]
    public void Climatology_keeps_to_the_season()
    {
        var months = new Trajectory(
            [.. Enumerable.Range(3, 100).Select(n => n % 12.0)], 1, new TimeAxis(3, 1, TimeScale.Months));

        Verification.Run(
            [ReferenceForecaster.Climatology([months.Slice(0, 40)])], [months], new() { Leads = [1, 30] })[0]
            .Overall.Should().OnlyContain(lead => lead.Rmse.Value == 0);
    }

    [Fact]
    public void The_perfect_model_has_honest_spread_and_its_known_skill()
    {
        LeadScores scores = Verification.Run(
            [ReferenceForecaster.PerfectModel(Examples.Truth)],
            [Examples.Clean],
            new() { Leads = [20], MaxStarts = 100, Members = 8 })[0].Overall[0];

        scores.Crps.Value.Should().BeApproximately(0.051, 0.008);
        scores.SpreadOverError.Value.Should().BeApproximately(1, 0.15);
    }

    [Fact]
    public void Ensemble_statistics_count_a_failed_member_and_leave_it_out_at_every_step()
    {
        static Trajectory Run(double first, double second) => new([first, second], 1, new TimeAxis(0, 1));
        var forecast = new EnsembleForecast([Run(1, 0), Run(2, 0), Run(900, double.NaN), Run(6, 0)]);

        forecast.FailedMembers.Should().Be(1);
        forecast.Mean()[0, 0].Should().Be(3);
        forecast.Variance()[0, 0].Should().BeApproximately(14 / 3.0, 1e-12);
        forecast.Quantile(0.625)[0, 0].Should().Be(4);
    }

    [Fact]
    public void The_papers_scores_are_their_definitions()
    {
        static Trajectory Run(params double[] values) => new(values, 1, new TimeAxis(0, 1));
        var forecast = new EnsembleForecast([Run(2, -1), Run(4, 0)]);

        PaperScores.RelativeRmse(Run(3, 4), Run(3, 3)).Should().Equal(0, 0.2);
        PaperScores.ShareOutsideTwoSigma(Run(4, -2), forecast).Should().Be(0.5);
        PaperScores.RelativeSpread(Run(4, -2), forecast).Should().Be(0);
        PaperScores.SpreadOverVariability(Run(4, -2), forecast).Should().Be(0.25);
    }

    [Fact]
    public void Long_run_scores_match_closed_forms()
    {
        static Trajectory Normal(double mean, long seed) =>
            new([.. Examples.Normals(200_000, 1, seed).Select(x => x + mean)], 1, new TimeAxis(0, 1));
        double last = 0;
        var red = new Trajectory(
            [.. Examples.Normals(100_000, 1, 3).Select(x => last = 0.8 * last + x)], 1, new TimeAxis(0, 1));

        ClimateScores.HellingerDistance([Normal(0, 1)], [Normal(1, 2)])
            .Should().BeApproximately(Math.Sqrt(1 - Math.Exp(-1 / 8.0)), 0.005);
        ClimateScores.Autocorrelation([red], 3)
            .Should().Equal([1, 0.8, 0.64, 0.512], (a, b) => Math.Abs(a - b) < 0.015);
    }

    private static LeadScores Verify(double spread, int members)
    {
        var forecaster = new MemberByMember(1, (_, random, states) =>
        {
            for (int i = 0; i < states.Length; i++)
            {
                states[i] = spread * random.NextNormal();
            }
        });
        return Verification.Run(
            [forecaster], [WhiteNoise], new() { Leads = [1], Members = members, MaxStarts = 3000 })[0].Overall[0];
    }
}
