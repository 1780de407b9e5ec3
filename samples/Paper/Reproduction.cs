namespace Paper;

/// <summary>
/// Fits the paper's models under a protocol, and writes the tables and figures of each finished stage.
/// </summary>
internal sealed class Reproduction(Output output, Protocol protocol, Variant[] variants)
{
    private static Experiment Main => Experiment.Main;

    private Case[] Fresh => field ??= Main.Fresh(protocol.Starts, Experiment.TestSeed);

    /// <summary>Trains with Adam, for Table 2 and its figures.</summary>
    public void Train()
    {
        Entry[] entries =
            [.. variants.Select(variant => Enter(variant, Fit(Main, variant, sample: false)!, members: 1))];
        Tables.AtEnds(output, "Table 2: Adam's weights", Score.Deterministic, entries);
        Figures.Deterministic(output, entries);
        if (entries.FirstOrDefault(entry => entry.Variant == Variant.History) is { } history)
        {
            Figures.LongStep(output, history.Model);
        }

        Tables.OverStarts(output, "Adam's weights", Score.Deterministic, entries, null, Fresh, members: 1);
    }

    /// <summary>Samples from Adam's checkpoint on, for Tables 3 to 6 and their figures.</summary>
    /// <param name="settings">The settings of Table 6 to fit, which include the main one.</param>
    /// <param name="stopAfter">The transitions after which each chain is saved and left, or null to finish.</param>
    public void Sample(Experiment[] settings, int? stopAfter = null)
    {
        var entries = new List<Entry>();
        var spreads = new List<string[]>();
        foreach (Experiment experiment in settings)
        {
            foreach (Variant variant in variants)
            {
                if (Fit(experiment, variant, sample: true, stopAfter) is not { } model)
                {
                    continue;
                }

                spreads.Add(Tables.SpreadRow(output, experiment, variant, model, protocol.Members));
                if (experiment == Main)
                {
                    model.Save(output.PathOf($"{variant.Name}.bcm"));
                    entries.Add(Enter(variant, model, protocol.Members));
                }
            }
        }

        if (entries.Count < variants.Length)
        {
            output.Say("The chains are saved. Run again with more --hmc-steps, or none, to go on to Tables 3 to 6.");
            return;
        }

        Tables.AtEnds(output, "Tables 3 to 5: the posterior", Score.Bayesian, [.. entries]);
        Tables.Spreads(output, spreads);
        Figures.Bayesian(output, [.. entries]);
        ClosureModel reference =
            output.Fit(Main, protocol.DefaultFit with { Seed = Experiment.TrainingSeed }, "default")!;
        Tables.OverStarts(output, "The posterior", Score.Bayesian, [.. entries], reference, Fresh, protocol.Members);
    }

    private Entry Enter(Variant variant, ClosureModel model, int members) =>
        new(variant, model, [.. Outcome.Of(model, Main.Ends, members, output.Cancellation)]);

    private ClosureModel? Fit(Experiment experiment, Variant variant, bool sample, int? stopAfter = null)
    {
        int transitions = protocol.Warmup + protocol.Draws;
        return output.Fit(
            experiment,
            protocol.OptionsFor(variant.Delays) with { SamplePosterior = sample },
            $"{experiment.Name}-{variant.Name}",
            report => report.Stage.StartsWith("Sampling", StringComparison.Ordinal)
                && report.Fraction < 1
                && Math.Round(report.Fraction * transitions) >= stopAfter);
    }
}
