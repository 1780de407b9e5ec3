namespace BayesianClosure.Reporting;

/// <summary>The learned closure, evaluated along the record, and the lags that were tried for it.</summary>
internal static class ClosureSection
{
    private const int MostSamples = 600, Dots = 150, Bins = 12;

    public static void Write(Page page, Study study)
    {
        page.Section("Closure");
        WritePlots(page, study);
        if (study.Model.Report.LagTrials is { Count: > 0 } trials)
        {
            page.Table(
                "The lags that were tried, with their held-out gain in nats for each value",
                ["Lags (steps)", "Gain", "Standard error", "Chosen"],
                trials.Select(string[] (trial) =>
                [
                    Words.List(trial.Lags),
                    Words.Number(trial.Gain),
                    Words.Number(trial.StandardError),
                    trial.Lags.SequenceEqual(study.Model.Lags) ? "yes" : "",
                ]));
        }
    }

    /// <summary>
    /// Joins the values on either side of each gap by a line. A variable with no value stays missing.
    /// </summary>
    internal static Trajectory FillGaps(Trajectory record)
    {
        double[] values = record.Values.ToArray();
        for (int variable = 0; variable < record.Dimension; variable++)
        {
            double[] column = record.Column(variable);
            int[] known = [.. Enumerable.Range(0, column.Length).Where(sample => !double.IsNaN(column[sample]))];
            for (int sample = 0; sample < column.Length && known.Length > 0; sample++)
            {
                if (Array.BinarySearch(known, sample) is < 0 and int place)
                {
                    int before = known[Math.Max(~place - 1, 0)], after = known[Math.Min(~place, known.Length - 1)];
                    double share = after > before ? (double)(sample - before) / (after - before) : 0;
                    values[sample * record.Dimension + variable] = double.Lerp(column[before], column[after], share);
                }
            }
        }

        return record.WithValues(values, record.Time);
    }

    private static void WritePlots(Page page, Study study)
    {
        bool isSampled = study.Model.Report.Diagnostics is not null;
        int members = isSampled ? Math.Clamp(study.StepBudget / 150, 8, 32) : 1, lag = study.Model.Lags.Max();
        Start start = study.Starts(1)[0];
        int length = Math.Min(lag + MostSamples, start.Record.Length);
        Trajectory stretch = start.Record.Slice(Math.Clamp(start.Next - lag, 0, start.Record.Length - length), length);
        Trajectory states = FillGaps(stretch);
        if (states.Values.Contains(double.NaN))
        {
            page.Paragraph(
                "The closure is not plotted, because a variable is missing all through the first verified samples.");
            return;
        }

        var fan = new Fan(study.Model.EvaluateClosure(states, members, study.Cancellation));
        double origin = fan.Mean.Time.Start;
        page.Paragraph(
            "The tendency that the closure adds to the physics, without its stochastic forcing, on the observed states "
            + $"from {study.Moment(origin)} on."
            + (stretch.Values.Contains(double.NaN) ? " Gaps in them were filled by straight lines." : "")
            + (isSampled ? " The band is the uncertainty of the weights alone, and may be thinner than the line." : "")
            + " Against the variable's own value, the scatter is what the closure's other inputs contribute.");
        int shown = Math.Min(fan.Mean.Length, Math.Clamp(study.LongestLead, 60, 200));
        var opening = new Fan(study.Model.EvaluateClosure(states.Slice(0, lag + shown), members, study.Cancellation));
        Chart InTime(int variable) =>
            opening.Draw(new($"Time ({Clock.Unit(study.Time)})", "Closure"), variable, origin, "Mean");
        Chart ByValue(int variable, string name) =>
            Scatter(states.Select(name).Column(0)[lag..], fan.Mean.Column(variable));
        page.Gallery(study.Plotted.Select(each => ($"{each.Name}, in time", InTime(each.Index))), open: 3);
        page.Gallery(study.Plotted.Select(each => ($"{each.Name}, by value", ByValue(each.Index, each.Name))), open: 3);
    }

    private static Chart Scatter(double[] values, double[] closure)
    {
        (double X, double Y)[] points = [.. values.Zip(closure)];
        (double X, double Y)[][] bins = [.. points.Order().Chunk((points.Length + Bins - 1) / Bins)];
        double[] Means(Func<(double X, double Y), double> part) => [.. bins.Select(bin => bin.Average(part))];
        return new Chart("Value", "Closure")
            .Dots(Ink.Member, Spacing.Evenly(points.Length, Dots).Select(i => points[i]), radius: 1.6)
            .Line("Mean at each value", Ink.Nth(1), Means(point => point.X), Means(point => point.Y));
    }
}
