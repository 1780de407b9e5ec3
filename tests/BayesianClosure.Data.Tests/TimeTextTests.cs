using System.Globalization;

namespace BayesianClosure.Data.Tests;

public sealed class TimeTextTests
{
    private static readonly TimeAxis Monthly = new(0, 1, TimeScale.Months);
    private static readonly TimeAxis SixHourly = new(0, 0.25, TimeScale.GregorianDays);

    [Theory]
    [InlineData("2011", "2011-01", "2011-12", "2011-01-01T00:00", "2011-12-31T18:00")]
    [InlineData("2012-02", "2012-02", "2012-02", "2012-02-01T00:00", "2012-02-29T18:00")]
    [InlineData("2011-12-31", "2011-12", "2011-12", "2011-12-31T00:00", "2011-12-31T18:00")]
    [InlineData("2011-12-31T06:00", "2011-12", "2011-12", "2011-12-31T06:00", "2011-12-31T06:00")]
    [InlineData("850", "0850-01", "0850-12", "0850-01-01T00:00", "0850-12-31T18:00")]
    public void A_period_has_a_first_and_a_last_sample(string text, params string[] expected)
    {
        IEnumerable<string> found =
            from axis in new[] { Monthly, SixHourly }
            from isEnd in Enumerable.Range(0, 2)
            select TimeText.Format(TimeText.Parse(text, axis, endOfPeriod: isEnd == 1), axis);

        found.Should().Equal(expected);
    }

    [Fact]
    public void A_record_until_a_year_ends_with_that_year()
    {
        var daily = new Trajectory(new double[800], 1, new(0.5, 1, TimeScale.GregorianDays));

        daily.Until(TimeText.Parse("1970", daily.Time, endOfPeriod: true)).Length.Should().Be(365);
    }

    [Fact]
    public void Model_time_is_a_number()
    {
        var axis = new TimeAxis(0, 0.01);

        TimeText.Parse("2011", axis, endOfPeriod: true).Should().Be(2011);
        TimeText.Format(axis[7], axis).Should().Be("0.07");
        FluentActions.Invoking(() => TimeText.Parse("2011-12", axis))
            .Should().Throw<ArgumentException>().WithMessage("*no dates*");
    }

    [Theory]
    [InlineData("")]
    [InlineData("soon")]
    [InlineData("2011.5")]
    [InlineData("01/02/2011")]
    [InlineData("2011-13")]
    [InlineData("2011-02-29")]
    public void What_is_no_date_is_refused(string text) =>
        FluentActions.Invoking(() => TimeText.Parse(text, SixHourly))
            .Should().Throw<ArgumentException>().WithMessage($"*'{text}'*");

    [Fact]
    public void Gregorian_and_Julian_dates_agree_with_the_frameworks()
    {
        Check(new GregorianCalendar(), TimeScale.GregorianDays);
        Check(new JulianCalendar(), TimeScale.JulianDays);

        static void Check(Calendar calendar, TimeScale scale)
        {
            var axis = new TimeAxis(0, 1, scale);
            DateTime origin = calendar.ToDateTime(1970, 1, 1, 0, 0, 0, 0);
            for (int days = -700_000; days < 700_000; days += 293)
            {
                DateTime day = origin.AddDays(days);
                string text =
                    $"{calendar.GetYear(day):0000}-{calendar.GetMonth(day):00}-{calendar.GetDayOfMonth(day):00}";
                Assert.Equal((text, days), (TimeText.Format(days, axis), TimeText.Parse(text, axis)));
            }
        }
    }

    [Theory]
    [InlineData(TimeScale.NoLeapDays, 2 * 365 + 59, "1972-03-01")]
    [InlineData(TimeScale.AllLeapDays, 366 + 59, "1971-02-29")]
    [InlineData(TimeScale.ThirtyDayMonthDays, -1, "1969-12-30")]
    public void Model_calendars_have_their_own_days(TimeScale scale, double days, string text)
    {
        var axis = new TimeAxis(0, 1, scale);

        (TimeText.Format(days, axis), TimeText.Parse(text, axis)).Should().Be((text, days));
    }
}
