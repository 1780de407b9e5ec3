using BayesianClosure.Inference;
using BayesianClosure.Tests;
using static BayesianClosure.Benchmarks.Skill.Table;

namespace BayesianClosure.Benchmarks.Skill;

/// <summary>
/// Prints the tables of docs/posterior.md, a row at a time. The seeds here played no part in choosing the defaults.
/// </summary>
internal static class PosteriorCommand
{
    public static int Run(string[] arguments)
    {
        Action? table = arguments switch
        {
            ["coverage"] => Coverage,
            ["autoregression"] => Autoregression,
            _ => null,
        };
        if (table is null)
        {
            Console.Error.WriteLine("Usage: posterior coverage | autoregression");
            return 2;
        }

        table();
        return 0;
    }

    private static void Coverage()
    {
        Header("Truth", "Samples", "Seed", "Coverage", "Band's sd", "Error", "Output layer's coverage", "Chains");
        (string, KnownClosure, int, int)[] cases =
        [
            ("Oscillator", KnownClosure.Oscillator, 800, 2),
            ("Oscillator", KnownClosure.Oscillator, 8000, 2),
            ("Column", KnownClosure.Column, 3000, 1),
            ("Column", KnownClosure.Column, 12_000, 1),
            ("Ring", KnownClosure.Ring, 2000, 2),
            ("Ring", KnownClosure.Ring, 10_000, 2),
        ];
        foreach ((string name, KnownClosure truth, int samples, int seeds) in cases)
        {
            foreach (int seed in Enumerable.Range(41, seeds))
            {
                // The second fit takes its training from the first one's checkpoint.
                DirectoryInfo folder = Directory.CreateTempSubdirectory();
                var options = new FitOptions { Seed = seed, Checkpoint = Path.Combine(folder.FullName, "fit") };
                Trajectory record = truth.Simulate(samples, seed).Observe(truth.AfterStep ? 0 : 0.03, seed);
                Trajectory unseen = truth.Simulate(2000, seed + 100);
                ClosureModel model = ClosureModel.Fit(record, truth.Physics, options);
                (double coverage, double spread, double error) = truth.Score(model, unseen);
                FitOptions outputOnly = options with
                {
                    Recipe = new FilterRecipe { Sampled = SampledWeights.OutputLayer },
                    Chains = 1,
                    Warmup = 40,
                    Draws = 100,
                };
                string held = name == "Column"
                    ? ""
                    : $"{truth.Score(ClosureModel.Fit(record, truth.Physics, outputOnly), unseen).Coverage:F2}";
                Row(name, samples, seed, $"{coverage:F2}", $"{spread:F3}", $"{error:F3}", held, ChainsOf(model));
                folder.Delete(recursive: true);
            }
        }
    }

    private static void Autoregression()
    {
        Header("Memory", "Noise", "Seed", "Spread over error", "Chains");
        int seed = 30;
        foreach (double memory in new[] { 0.7, 0.8, 0.9, 0.97 })
        {
            foreach (double noise in new[] { 0.2, 0.5 })
            {
                Trajectory Record(int length, long run)
                {
                    var random = new RandomStream(run);
                    double state = random.NextNormal(), kick = Math.Sqrt(1 - memory * memory);
                    double Next() =>
                        (state = memory * state + kick * random.NextNormal()) + noise * random.NextNormal();
                    return new([.. Enumerable.Range(0, length).Select(_ => Next())], 1, new TimeAxis(0, 1));
                }

                ClosureModel model = ClosureModel.Fit(Record(1000, ++seed), null);
                var scoring = new VerificationOptions { Leads = [1, 3, 10], MaxStarts = 1000 };
                VerificationResult scores = Verification.Run([model], [Record(10_000, seed + 100)], scoring)[0];
                string spreads = Case.Join(scores.Overall.Select(lead => lead.SpreadOverError.Value), "F2");
                Row(memory, noise, seed, spreads, ChainsOf(model));
            }
        }
    }

    /// <summary>The largest R-hat, the least bulk ESS, the divergences and the draws of a chain.</summary>
    private static string ChainsOf(ClosureModel model)
    {
        PosteriorSummary chains = model.Report.Diagnostics!;
        int draws = model.Report.Draws!.Chains[0].Length;
        return $"{chains.MaxRHat:F3} / {chains.MinBulkEss:F0} / {chains.Divergences} / {draws}";
    }
}
