namespace BayesianClosure.Reporting.Tests;

public class ManualTests
{
    [Fact]
    public void The_manuals_example_writes_its_files()
    {
        using var folder = new ScratchFolder();
        (string reportPath, string plotPath) = (folder.PathOf("report.html"), folder.PathOf("forecast.svg"));
        Trajectory record = Cases.Oscillator();
        ClosureModel model = Cases.Fit(record);

        var options = new VerificationOptions { Leads = [1, 3, 6, 12], From = 300 };
        var scores = model.Verify([record], options);
        HtmlReport.Write(reportPath, model, [record], options, scores);

        EnsembleForecast forecast = model.Forecast(record.Until(299), steps: 24);
        Plots.Forecast(plotPath, record, forecast, "The first forecast after the fit");

        Cases.Parse(File.ReadAllText(reportPath)).AnswerTo("history").Should().Be("Not tested");
        XElement.Load(plotPath).All("polygon").Should().HaveCount(2, "each variable has a band");
    }
}
