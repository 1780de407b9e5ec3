namespace BayesianClosure.Tests;

public class TrainedWeightsTests
{
    private static readonly IResolvedModel Decay = ResolvedModel.From(1, (_, x, tendency) => tendency[0] = -x[0]);

    /// <summary>One unit, whose output is 0.7 tanh(0.5 u + 0.1) − 0.2.</summary>
    private static readonly TrainedWeights OneUnit = new()
    {
        Closure = new MlpClosure { Hidden = [1], Layout = NetworkLayout.PerSite, Neighbours = 0 },
        Weights = [0.5, 0.1, 0.7, -0.2],
        Step = 0.01,
        InputUnits = [(1, 4)],
        OutputUnits = [(3, 2)],
    };

    [Fact]
    public void The_closure_has_the_given_weights_and_units_after_saving()
    {
        using var folder = new ScratchFolder();
        OneUnit.ToModel(Decay).Save(folder.PathOf("model.bcm"));

        ClosureModel model = ClosureModel.Load(folder.PathOf("model.bcm"), Decay);

        model.EvaluateClosure(new([9], 1, new TimeAxis(0, 0.01)), members: 1).Mean()[0, 0]
            .Should().BeApproximately(3 + 2 * (0.7 * Math.Tanh(0.5 * (9 - 1) / 4 + 0.1) - 0.2), 1e-5);
    }

    [Fact]
    public void A_constant_closure_gives_the_exact_decay_with_no_noise() =>
        (OneUnit with { Weights = [0, 0, 0, 0] }).ToModel(Decay)
            .Forecast(new([9], 1, new TimeAxis(0, 0.01)), steps: 100, members: 1).Members[0][99, 0]
            .Should().BeApproximately(3 + 6 * Math.Exp(-1), 1e-8);

    [Fact]
    public void Wrong_counts_and_lags_are_refused()
    {
        (OneUnit with { Lags = [0, 2] }).Invoking(weights => weights.ToModel(Decay))
            .Should().Throw<ArgumentException>().WithMessage("There are 4 weights, but * needs 5*");
        (OneUnit with { Lags = [0, 1] }).Invoking(weights => weights.ToModel(Decay))
            .Should().Throw<ArgumentException>().WithMessage("The lags are 0, 1, but*");
    }
}
