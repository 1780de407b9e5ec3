using BayesianClosure;
using BayesianClosure.Dynamics;
using BayesianClosure.Forecasting;
using OwnModel;

Trajectory observed = Convection.Truth(samples: 3000, seed: 1).Observe(noise: 0.02, seed: 2);
Trajectory unseen = Convection.Truth(samples: 20_000, seed: 3).Observe(noise: 0.02, seed: 4);

// Learn what the resolved equations leave out: once from recent states, and once from the present alone.
IResolvedModel physics = ResolvedModel.From(dimension: 2, Convection.Resolved);
var options = new FitOptions
{
    Lags = [0, 3, 6, 12],

    // These two keep the sample short. Leave them out for your own data.
    Recipe = new FilterRecipe { Iterations = 1500 },
    SamplePosterior = false,
};
ClosureModel model = ClosureModel.Fit(observed, physics, options);
ClosureModel memoryless = ClosureModel.Fit(observed, physics, options with { Lags = [0] });
foreach (string warning in model.Report.Warnings)
{
    Console.WriteLine(warning);
}

// Score both on the same starts of a run that neither has seen.
IReadOnlyDictionary<string, VerificationResult> results = model.Verify(
    [unseen],
    new VerificationOptions { Leads = [10, 25, 50], MaxStarts = 300 },
    new Dictionary<string, IEnsembleForecaster> { ["no history"] = memoryless });
Console.WriteLine($"CRPS at 10, 25 and 50 steps, with its 90% interval, over {results["model"].Starts} unseen starts");
foreach ((string name, VerificationResult result) in results)
{
    var scores = result.Overall.Select(at => $"{at.Crps.Value:F2} ({at.Crps.Low:F2}-{at.Crps.High:F2})");
    Console.WriteLine($"  {name,-12} {string.Join("   ", scores)}   {result.FailedMembers} members failed");
}

// Run one member in our own time loop, after showing it the history that its lags need.
using OnlineClosure member = model.CreateMember(seed: 7);
double[] closure = new double[2];
for (int sample = 0; sample < model.HistoryLength - 1; sample++)
{
    member.Advance(unseen[sample], closure);
}

double[] state = unseen[model.HistoryLength - 1].ToArray();
double[,] run = new double[unseen.Length, 2];
for (int step = 0; step < unseen.Length; step++)
{
    member.Advance(state, closure);
    state = Convection.Advance(state, closure);
    (run[step, 0], run[step, 1]) = (state[0], state[1]);
}

Console.WriteLine($"Climate of {unseen.Length} steps");
Describe("own loop", new Trajectory(run, Convection.Step));
Describe("unseen run", unseen);

static void Describe(string name, Trajectory record)
{
    IReadOnlyList<VariableSummary> climate = Trajectory.Summarize(record);
    Console.WriteLine(
        $"  {name,-12} sd of x {climate[0].StandardDeviation:F2}, of y {climate[1].StandardDeviation:F2}");
}
