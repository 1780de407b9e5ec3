using System.Xml.Linq;
using static BayesianClosure.Reporting.Page;

namespace BayesianClosure.Reporting;

/// <summary>Four questions answered in plain words, after anything that would make the answers mislead.</summary>
internal static class VerdictSection
{
    private const int FewStarts = 30;

    public static void Write(Page page, Study study)
    {
        FitReport fit = study.Model.Report;
        page.Section("Verdict");
        foreach (string caution in Cautions(study))
        {
            page.Add(Tag("div", Class("finding bad cautions"), Tag("p", caution)));
        }

        page.Add(Tag(
            "div",
            Class("findings"),
            Card("Did the chains converge?", Finding.OnConvergence(fit.Diagnostics, fit.Diagnostics?.EBfmi.Count ?? 0)),
            Card("Is the spread honest?", Finding.OnSpread(study.Result)),
            Card("Did history help?", Finding.OnHistory(study.Model.Lags, fit.HistoryGain)),
            Card("Does it beat the references?", Finding.OnSkill(study.Result, study.References))));
        if (fit.Warnings.Count > 0)
        {
            page.Paragraph("The fit warned:");
            page.Add(Tag("ul", fit.Warnings.Select(warning => Tag("li", warning))));
        }
    }

    private static IEnumerable<string> Cautions(Study study)
    {
        double lastFitted = study.Model.Report.LastTime;
        if (study.Model.Report.Samples > 0 && study.FirstTime < lastFitted + study.Time.Step / 2)
        {
            yield return "The verification overlaps the period of the fit: it starts at "
                + $"{study.Moment(study.FirstTime)}, and the fit ran to {study.Moment(lastFitted)}. Unless these are "
                + "other records than those fitted, the scores flatter the model. Verify from a later time.";
        }

        if (study.Result.FailedMembers > 0)
        {
            yield return Invariant($"{study.Result.FailedMembers:N0} of ")
                + $"{Words.Count((long)study.Result.Starts * study.Options.Members, "member")} blew up. The scores "
                + "leave them out, and so flatter the model.";
        }

        if (study.Result.Starts < FewStarts)
        {
            yield return $"The scores rest on only {Words.Count(study.Result.Starts, "start")}, so chance decides much "
                + "of them. Verify on a longer record.";
        }
    }

    private static XElement Card(string question, Finding finding) => Tag(
        "section",
        Class("finding " + finding.Tone.ToString().ToLowerInvariant()),
        Tag("h3", question),
        Tag("strong", finding.Answer),
        finding.Evidence.Select(paragraph => Tag("p", paragraph)));
}
