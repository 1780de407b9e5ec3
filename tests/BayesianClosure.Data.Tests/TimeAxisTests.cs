using System.Globalization;
using static BayesianClosure.Data.Tests.Files;

namespace BayesianClosure.Data.Tests;

/// <summary>
/// The axis that a column of times gives. Each case is the column's name and its cells, parted by bars.
/// </summary>
public sealed class TimeAxisTests
{
    [Theory]
    [InlineData("time|2011-01-15|2011-02-15|2011-03-15", "2011-01", 1)]
    [InlineData("time|2011-01-31|2011-02-28|2011-03-31", "2011-01", 1)]
    [InlineData("time|2011-07-01|2011-08-01|2011-09-01", "2011-07", 1)]
    [InlineData("time|2011-01-16T12:00|2011-02-15T00:00|2011-03-16T12:00", "2011-01", 1)]
    [InlineData("time|2011-03-01T00:00+01:00|2011-04-01T00:00+02:00", "2011-03", 1)]
    [InlineData("time|2011-12-01|2012-03-01|2012-06-01", "2011-12", 3)]
    [InlineData("time|2011Q4|2012-Q1|Q2 2012", "2011-10", 3)]
    [InlineData("time|2011-07-01|2012-07-01|2013-07-01", "2011-07", 12)]
    [InlineData("time|Dez 2011|janv. 2012|February 2012|03/2012|2012M04|2012年5月", "2011-12", 1)]
    [InlineData("time (360_day)|2011-01-30|2011-02-30", "2011-01", 1)]
    [InlineData("date|201111|201112|201201", "2011-11", 1)]
    [InlineData("year|1950|1951|1952", "1950-01", 12)]
    [InlineData("year|1979.00|1979.08|1979.17|1979.25|1979.33", "1979-01", 1)]
    [InlineData("time|1979.042|1979.125|1979.208", "1979-01", 1)]
    [InlineData("decimal year|1958.2027|1958.2877|1958.3699|1958.4548", "1958-03", 1)]
    [InlineData("time (months since 1960-1-1)|0.5|1.5|2.5", "1960-01", 1)]
    [InlineData("time (hours since 1-1-1 00:00:0.0)|17067072|17067816|17068512", "1948-01", 1)]
    public void Months_seasons_and_years_count_in_months(string column, string start, double step)
    {
        TimeAxis axis = AxisOf(column);

        (TimeText.Format(axis.Start, axis), axis.Step, axis.Scale).Should().Be((start, step, TimeScale.Months));
    }

    [Theory]
    [InlineData("time|2011-01-15|2011-02-14|2011-03-16|2011-04-15|2011-05-15|2011-06-14|2011-07-14|2011-08-13",
        "2011-01-15", 720)]
    [InlineData("time|2012-02-28|2012/02/29|Thu, 1 Mar 2012", "2012-02-28", 24)]
    [InlineData("time (noleap)|2012-02-28|2012-03-01", "2012-02-28", 24)]
    [InlineData("time|1/31/2011 6:00 PM|2/1/2011 12:00 AM|2/1/2011 6:00 AM", "2011-01-31T18:00", 6)]
    [InlineData("time|2011-03-27T01:00+01:00|2011-03-27T03:00+0200|2011-03-27 02:00:00Z", "2011-03-27T00:00", 1)]
    [InlineData("time|2011-03-26T12:00+01:00|2011-03-27T12:00+01:00|2011-03-28T12:00+02:00", "2011-03-26T11:00", 24)]
    [InlineData("time|2011013018|2011013100", "2011-01-30T18:00", 6)]
    [InlineData("time|20110130T1800|20110130T1830", "2011-01-30T18:00", 0.5)]
    [InlineData("time (days since 2000-01-01)|0.042|0.083|0.125|0.167|0.208|0.25", "2000-01-01T01:00", 1)]
    [InlineData("time (hours since 2000-01-01 00:00 -6:00)|0|1", "2000-01-01T06:00", 1)]
    [InlineData("year|2011.9945|2011.9973|2012.0000|2012.0027", "2011-12-30", 24)]
    public void Other_dates_count_in_days(string column, string start, double hours)
    {
        TimeAxis axis = AxisOf(column);

        (TimeText.Format(axis.Start, axis), axis.Step).Should().Be((start, hours / 24));
    }

    [Theory]
    [InlineData(0, 0.01, "F2", false)]
    [InlineData(0, 0.01, "R", false)]
    [InlineData(0, 0.01, "R", true)]
    [InlineData(100, 0.005, "E18", true)]
    [InlineData(0, 1.0 / 3, "F3", false)]
    [InlineData(0, 1.0 / 12, "G6", false)]
    [InlineData(0, 0.125, "F2", false)]
    [InlineData(-2.5, 0.0125, "F3", false)]
    public void Times_that_were_rounded_give_the_clean_step(double start, double step, string format, bool isSingle)
    {
        IEnumerable<double> times = Enumerable.Range(0, 3000).Select(sample => start + sample * step);

        AxisOf(times.Select(time => isSingle ? (float)time : time), format).Should().Be(new TimeAxis(start, step));
    }

    [Fact]
    public void A_few_float32_times_give_the_clean_step() =>
        AxisOf([0f, 0.01f, 0.02f, 0.03f, 0.04f], "R").Should().Be(new TimeAxis(0, 0.01));

    [Fact]
    public void Times_that_were_summed_give_the_clean_step()
    {
        double sum = 0;
        float singleSum = 0;

        AxisOf(Enumerable.Range(0, 5000).Select(_ => sum += 0.01), "R").Step.Should().Be(0.01);
        AxisOf(Enumerable.Range(0, 5000).Select(_ => (double)(singleSum += 0.01f)), "R").Step.Should().Be(0.01);
    }

    [Theory]
    [InlineData("time|0|1|1|2", "*repeated*line 3*line 4*")]
    [InlineData("time|0|2|1|3|4", "*out of order*line 4*")]
    [InlineData("time|0|1|2|3.5|4|5", "*uneven: line 5 ('3.5') is 1.5 after*usual step is 1*")]
    [InlineData("time|0|0.1|0.21|0.3|0.4", "*uneven: line 4*")]
    [InlineData("time|0|10|21|30", "*uneven: line 4*")]
    [InlineData("time|0|1|2|5|6", "*gap between line 4*line 5*lacks 2*ReadOptions.FillGaps (--fill-gaps)*")]
    [InlineData("time|2011-01-01|2011-02-01|2011-04-01|2011-05-01", "*gap*line 4*1 month*")]
    [InlineData("time|2011-01-01|2011-02-01|2011-03-01|2011-04-01|2011-04-15|2011-05-01|2011-06-01",
        "*repeated*line 6*")]
    [InlineData("time|2011-02-28|2011-02-29", "*line 3*calendar*")]
    [InlineData("time|01/02/2011|02/02/2011|03/02/2011", "*line 2*ReadOptions.DayFirst (--day-first)*")]
    [InlineData("time|1/30/11|1/31/11", "*line 2*two-digit year*")]
    [InlineData("date|40573|40574", "*line 2*--time-units*")]
    [InlineData("time (fortnights since 2000-01-01)|0|1", "*units*not understood*")]
    [InlineData("time (days since 2000-01-01)|0|1e30", "*line 3*beyond any calendar*")]
    public void Faulty_times_are_refused_with_their_line(string column, string message) =>
        ShouldBeRefused(() => AxisOf(column), message);

    [Fact]
    public void Gaps_are_filled_on_request()
    {
        var options = new ReadOptions { FillGaps = true };

        Csv("time,a\n0,1\n0.1,2\n0.4,3\n0.6,4", options)
            .ShouldEqual(new([1, 2, double.NaN, double.NaN, 3, double.NaN, 4], 1, new(0, 0.1), ["a"]));
        Csv("time,a\n2011-04,1\n2011-02,2\n2011-01,3", options).ShouldHold(3, 2, double.NaN, 1);
        ShouldBeRefused(() => Csv("time,a\n0,1\n1,2\n1e12,3", options), "*line 4*steps after the first*");
    }

    [Fact]
    public void Options_settle_what_times_mean()
    {
        const string Open = "time|01/02/2011|02/02/2011|03/02/2011";

        AxisOf(Open, new() { DayFirst = true }).Should().Be(new TimeAxis(15_006, 1, TimeScale.GregorianDays));
        AxisOf(Open, new() { DayFirst = false }).Should().Be(new TimeAxis(41 * 12, 1, TimeScale.Months));
        AxisOf("date|40573|40574", new() { TimeUnits = "days since 1899-12-30" }).Start.Should().Be(15_004);
        AxisOf("date|1971-02-29|1971-02-30", new() { Calendar = "360_day" }).Start.Should().Be(360 + 58);
    }

    [Fact]
    public void The_order_of_day_and_month_is_the_one_that_gives_even_times() =>
        AxisOf("date|01/11/2011|01/12/2011|01/01/2012").Should().Be(new TimeAxis(41 * 12 + 10, 1, TimeScale.Months));

    [Fact]
    public void A_date_and_a_time_of_day_may_be_two_columns() =>
        Csv("date,time,a\n1970-01-01,18:00,1\n1970-01-02,00:00,2")
            .ShouldEqual(new([1, 2], 1, new(0.75, 0.25, TimeScale.GregorianDays), ["a"]));

    [Fact]
    public void A_given_step_must_agree_with_the_files_and_a_fallback_need_not()
    {
        AxisOf("time|0|0.5", new() { Step = 0.5 }).Step.Should().Be(0.5);
        AxisOf("time|0|0.5", new() { FallbackStep = 3 }).Step.Should().Be(0.5);
        AxisOf("time|7", new() { FallbackStep = 3 }).Should().Be(new TimeAxis(7, 3));
        ShouldBeRefused(() => AxisOf("time|0|0.5", new() { Step = 1 }), "*step of 0.5*--dt) is 1*");
        ShouldBeRefused(() => Csv("a,b\n3,1\n1,2", new() { FallbackStep = null }), "*no times*--dt*");
    }

    private static TimeAxis AxisOf(IEnumerable<double> times, string format) =>
        AxisOf("time|" + string.Join('|', times.Select(time => time.ToString(format, CultureInfo.InvariantCulture))));

    private static TimeAxis AxisOf(string column, ReadOptions? options = null)
    {
        IEnumerable<string> rows = column.Split('|').Select((cell, row) => $"{cell};{(row == 0 ? "a" : "0.5")}\n");
        return Csv(string.Concat(rows), options).Time;
    }
}
