// Fits an LSTM closure to two-scale Lorenz '96, and scores it beside the default closure on a run that neither saw.
using BayesianClosure;
using BayesianClosure.Dynamics;
using BayesianClosure.Forecasting;
using BayesianClosure.Surrogates.Torch;

if (args is not ([] or ["--device", _]))
{
    Console.Error.WriteLine("Usage: TorchClosure [--device cpu|cuda|cuda:N]");
    return 2;
}

TorchClosure lstm;
try
{
    lstm = TorchClosure.Lstm(units: 16) with { Device = args is [_, string device] ? device : "cpu" };
}
catch (ArgumentException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

var system = new TwoScaleLorenz96();
Trajectory observed = system.Simulate(duration: 100, seed: 1).Slow.Observe(noise: 0.03, seed: 2);
Trajectory unseen = system.Simulate(duration: 500, seed: 3).Slow;

// Sampling through TorchSharp takes long, so each model keeps one set of weights, and its members differ in forcing.
var common = new FitOptions { SamplePosterior = false, Seed = 4 };
ClosureModel standard = ClosureModel.Fit(observed, system.Resolved, common, new Stages("default"));

// Each gradient through TorchSharp costs far more, so the LSTM borrows the settings that the default chose, and
// trains for less long. Batches of 16 let two threads share each minibatch.
FitOptions options = common with
{
    Closure = lstm with { BatchSize = 16 },
    Lags = standard.Lags,
    Recipe = new FilterRecipe
    {
        Iterations = 750,
        LearningRate = 0.02,
        Shrinkage = standard.Report.Shrinkage,
        Horizon = standard.Report.Horizon,
        SpreadFactor = standard.Report.SpreadFactor,
    },
};
ClosureModel fitted = ClosureModel.Fit(observed, system.Resolved, options, new Stages("LSTM"));

string path = Path.Combine(Directory.CreateDirectory("out").FullName, "lstm.bcm");
fitted.Save(path);
ClosureModel loaded = ClosureModel.Load(path, closure: lstm);

Console.Error.WriteLine("Forecasting");
var test = new VerificationOptions { Leads = [20, 50, 100, 200], MaxStarts = 200, ExactHistory = true, Seed = 5 };
IReadOnlyList<VerificationResult> results = Verification.Run([standard, loaded], [unseen], test);

Console.WriteLine($"Lags {string.Join(", ", standard.Lags)}; {results[0].Starts} starts of {test.Members} members");
Console.WriteLine("Fair CRPS (90% interval) by lead in model time units");
Console.WriteLine(
    $"{"",-8}{string.Concat(test.Leads.Select(lead => $"{lead * observed.Time.Step,22:0.0}"))}  blown up");
foreach ((string name, VerificationResult result) in Enumerable.Zip(["default", "LSTM"], results))
{
    IEnumerable<string> cells = result.Overall.Select(at => $"{at.Crps.Value:F3} ({at.Crps.Low:F3}-{at.Crps.High:F3})");
    Console.WriteLine($"{name,-8}{string.Concat(cells.Select(cell => $"{cell,22}"))}{result.FailedMembers,10}");
}

return 0;

/// <summary>Prints each stage of a fit as it begins.</summary>
internal sealed class Stages(string name) : IProgress<FitProgress>
{
    private string? current;

    public void Report(FitProgress value)
    {
        if (Interlocked.Exchange(ref current, value.Stage) != value.Stage)
        {
            Console.Error.WriteLine($"{name}: {value.Stage}");
        }
    }
}
