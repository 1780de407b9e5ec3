namespace BayesianClosure.Tests;

public class CheckpointTests
{
    private static readonly Trajectory Record = Examples.Noisy.Slice(0, 400);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_fit_that_is_cancelled_in_every_stage_resumes_to_the_same_model(bool isPaper)
    {
        using var folder = new ScratchFolder();
        FitOptions options = isPaper
            ? Examples.QuickPaper
            : Examples.Quick with { Lags = null, Recipe = new FilterRecipe { Iterations = 30 } };
        (Trajectory record, Lorenz96? physics) =
            isPaper ? (Record, new Lorenz96()) : (Examples.Autoregression(80, seed: 1), null);
        var interrupted = new HashSet<string>();
        ClosureModel? resumed = null;

        while (resumed is null)
        {
            using var interrupter = new Interrupter(interrupted);
            try
            {
                resumed = ClosureModel.Fit(
                    record,
                    physics,
                    options with { Checkpoint = folder.PathOf("fit") },
                    interrupter,
                    interrupter.Token);
            }
            catch (OperationCanceledException)
            {
                // The next round resumes.
            }
        }

        interrupted.Should().Contain(["Training with Adam", "Sampling the posterior"]);
        interrupted.Contains("Trying settings on held-out data").Should().Be(!isPaper);
        resumed.Forecast(record, 5).AllValues()
            .Should().Equal(ClosureModel.Fit(record, physics, options).Forecast(record, 5).AllValues());
    }

    [Fact]
    public void A_checkpoint_of_something_else_is_refused_and_left_alone()
    {
        using var folder = new ScratchFolder();
        FitOptions options = Examples.QuickPaper with { SamplePosterior = false, Checkpoint = folder.PathOf("fit") };
        ClosureModel.Fit(Record, new Lorenz96(), options);
        File.WriteAllText(folder.PathOf("notes"), "my notes");
        static void Refused(Func<object> fit, string message) =>
            fit.Should().Throw<InvalidDataException>().WithMessage(message);

        Refused(() => ClosureModel.Fit(Record.Slice(1, 399), new Lorenz96(), options), "*other data*");
        Refused(() => ClosureModel.Fit(Record, new Lorenz96(forcing: 14), options), "*other data, physics*");
        Refused(() => ClosureModel.Fit(Record, new Lorenz96(), options with { Seed = 4 }), "*options*");
        Refused(
            () => ClosureModel.Fit(Record, new Lorenz96(), options with { Checkpoint = folder.PathOf("notes") }),
            "*no checkpoint*");
        File.ReadAllText(folder.PathOf("notes")).Should().Be("my notes");
    }

    /// <summary>Cancels at the first report of a stage that has not been interrupted yet.</summary>
    private sealed class Interrupter(HashSet<string> interrupted) : CancellationTokenSource, IProgress<FitProgress>
    {
        public void Report(FitProgress value)
        {
            lock (interrupted)
            {
                if (!IsCancellationRequested && interrupted.Add(value.Stage))
                {
                    Cancel();
                }
            }
        }
    }
}
