namespace BayesianClosure;

/// <summary>
/// Finds the factor on the forcing at which held-out forecasts have as much spread as error. The likelihood fits the
/// forcing to single steps, and real model error tends to cancel over longer times more than an AR(1) process does.
/// </summary>
internal static class SpreadCalibration
{
    private const int Rounds = 3, MostStarts = 512;
    private const double Least = 0.2, Most = 3;

    /// <param name="job">The fit.</param>
    /// <param name="folds">Each fold's held-out stretches, with a model that never saw them.</param>
    /// <param name="decorrelationTime">Sets the leads, in samples.</param>
    public static double Find(FitJob job, (Window[] HeldOut, FittedClosure Fit)[] folds, int decorrelationTime)
    {
        int reach = Math.Min(2 * decorrelationTime, folds.Min(fold => fold.HeldOut.Max(stretch => stretch.Length)) / 3);
        var options = new VerificationOptions
        {
            Leads = [.. new[] { reach / 2, reach, }.Select(lead => Math.Max(lead, 1)).Distinct()],
            Members = 16,
            Seed = job.Options.Seed,
            Threads = job.Threads,
        };
        Start[][] starts = [.. folds.Select(fold => Start.Thin([.. StartsIn(job, fold.HeldOut, options.Leads[^1])], MostStarts))];
        double factor = 1, power = 1, lastFactor = double.NaN, lastRatio = double.NaN;
        for (int round = 0; round < Rounds; round++)
        {
            job.Report("Calibrating the spread", (double)round / Rounds);
            double ratio = SpreadOverError(
                [.. folds.Zip(starts).Where(each => each.Second.Length > 0).Select(each => new ScoreSheet(
                    new ClosureForecaster(each.First.Fit with { SpreadFactor = factor }), each.Second, options, null, job.Cancellation))],
                options.Leads.Count);
            if (!double.IsFinite(ratio))
            {
                break;
            }

            // The secant method in logarithms. The start and the observations add spread too, so the power is below 1.
            double slope = Math.Log(ratio / lastRatio) / Math.Log(factor / lastFactor);
            power = double.IsFinite(slope) ? Math.Clamp(slope, 0.25, 1) : power;
            (lastFactor, lastRatio) = (factor, ratio);
            factor = Math.Clamp(factor * Math.Pow(ratio, -1 / power), Least, Most);
        }

        job.Report("Calibrating the spread", 1);
        return factor;
    }

    private static IEnumerable<Start> StartsIn(FitJob job, Window[] stretches, int lead) => stretches.SelectMany(stretch =>
    {
        Trajectory record = job.Data.Variables.Join(job.Data.Series[stretch.Series]);
        return Enumerable.Range(stretch.From, Math.Max(stretch.Length - lead + 1, 0)).Select(next => new Start(record, next));
    });

    /// <summary>The geometric mean over variables and leads, so that each counts alike whatever its units.</summary>
    private static double SpreadOverError(ScoreSheet[] sheets, int leads)
    {
        IEnumerable<double> logRatios =
            from variable in Enumerable.Range(0, sheets.FirstOrDefault()?.VariableCount ?? 0)
            from lead in Enumerable.Range(0, leads)
            select Math.Log(Tally.Sum(sheets.Select(sheet => sheet.Total(variable, lead))).SpreadOverError);
        return Math.Exp(logRatios.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average());
    }
}
