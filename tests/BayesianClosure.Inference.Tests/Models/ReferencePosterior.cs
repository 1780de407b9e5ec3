using System.Text.Json;

namespace BayesianClosure.Inference.Tests.Models;

/// <summary>A posterior of posteriordb (Magnusson and others), with the moments of its reference draws.</summary>
internal sealed class ReferencePosterior
{
    private readonly ReferenceModel model;

    public ReferencePosterior(string folder, string name)
    {
        JsonElement file = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, $"{name}.json")));
        JsonElement data = file.GetProperty("data");
        model = name switch
        {
            "eight_schools_noncentered" => new EightSchools(data),
            "arK" => new Autoregression(data),
            "garch11" => new Garch(data),
            "lotka_volterra" => new LotkaVolterra(data),
            _ => throw new ArgumentException($"There is no model for the posterior '{name}'.", nameof(name)),
        };
        Density = new(model, model.Limits);
        ReferenceDraws = file.GetProperty("reference_draws").GetInt32();
        Reference =
        [
            .. file.GetProperty("reference").EnumerateObject().Select(entry =>
                (entry.Name, entry.Value.GetProperty("mean").GetDouble(), entry.Value.GetProperty("sd").GetDouble())),
        ];
    }

    public static string[] Names => ["eight_schools_noncentered", "arK", "garch11", "lotka_volterra"];

    public BoundedDensity Density { get; }

    public int ReferenceDraws { get; }

    public (string Name, double Mean, double Sd)[] Reference { get; }

    /// <summary>
    /// Returns the highest of the modes reached from twenty points round a plain guess, which owes nothing to the
    /// reference. Lotka–Volterra has a minor mode next to its priors' centres that can hold a chain for a long time.
    /// </summary>
    public double[] FindStart()
    {
        var random = new Random(1);
        double[] guess = Density.Unconstrain(model.Guess), gradient = new double[guess.Length];
        return Enumerable.Range(0, 20)
            .Select(_ => Array.ConvertAll(guess, value => value + (2 * random.NextDouble()) - 1))
            .Where(point => double.IsFinite(Density.Evaluate(point, gradient)))
            .Select(point => Mode.Find(Density, point))
            .MaxBy(mode => Density.Evaluate(mode, gradient))!;
    }

    /// <summary>Summarizes unconstrained draws in terms of the reference's parameters.</summary>
    public PosteriorSummary Summarize(Posterior posterior) => posterior
        .Map(Density.Dimension, (draw, reported) =>
        {
            Density.Constrain(draw, reported);
            model.Report(reported);
        })
        .Summarize([.. Reference.Select(parameter => parameter.Name)]);
}
