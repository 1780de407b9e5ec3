using BayesianClosure.Surrogates;

namespace BayesianClosure.Reporting.Tests;

/// <summary>Small records and fits, and the pages that they give.</summary>
internal static class Cases
{
    public static FitOptions Brief { get; } = new()
    {
        Lags = [0, 1],
        Closure = new MlpClosure { Hidden = [4], Layout = NetworkLayout.AllToAll },
        Recipe = new FilterRecipe { Iterations = 150, SpreadFactor = 1, Shrinkage = 1 },
        SamplePosterior = false,
        SeasonPeriod = 0,
    };

    public static VerificationOptions Later { get; } = new() { Leads = [6, 1, 3], From = 300, Members = 16 };

    /// <summary>A damped rotation with random kicks, which a linear closure can forecast.</summary>
    public static Trajectory Oscillator(TimeScale scale = TimeScale.Model, params string[] names)
    {
        var random = new Random(1);
        double[] values = new double[2 * 400];
        for (int i = 2; i < values.Length; i += 2)
        {
            values[i] = 0.85 * values[i - 2] - 0.45 * values[i - 1] + random.NextDouble() - 0.5;
            values[i + 1] = 0.45 * values[i - 2] + 0.85 * values[i - 1] + random.NextDouble() - 0.5;
        }

        return new(values, 2, new TimeAxis(0, 1, scale), names.Length > 0 ? names : null);
    }

    public static ClosureModel Fit(Trajectory record, FitOptions? options = null) =>
        ClosureModel.Fit(record.Until(299), physics: null, options ?? Brief);

    public static string Html(ClosureModel model, Trajectory record, VerificationOptions options)
    {
        using var folder = new ScratchFolder();
        HtmlReport.Write(folder.PathOf("report.html"), model, [record], options, model.Verify([record], options));
        return File.ReadAllText(folder.PathOf("report.html"));
    }

    public static XElement Report(ClosureModel model, Trajectory record, VerificationOptions? options = null) =>
        Parse(Html(model, record, options ?? Later));

    public static XElement Parse(string html) => XElement.Parse(html["<!DOCTYPE html>".Length..]);

    public static IEnumerable<XElement> All(this XElement page, string name) =>
        page.Descendants().Where(element => element.Name.LocalName == name);

    public static string AnswerTo(this XElement page, string question) =>
        page.All("section").Single(card => card.Element("h3")!.Value.Contains(question)).Element("strong")!.Value;
}
