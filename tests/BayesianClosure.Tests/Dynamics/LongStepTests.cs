namespace BayesianClosure.Tests;

public class LongStepTests
{
    private static readonly TwoScaleLorenz96 Truth = new() { SpinUp = 6 };

    [Fact]
    public void The_usual_step_repeats_the_usual_run() =>
        Truth.SimulateWithStep(0.1, seed: 1, Truth.Step).Values.ToArray()
            .Should().Equal(Truth.Simulate(0.1, seed: 1, interval: Truth.Step).Slow.Values.ToArray());

    [Fact]
    public void Four_times_the_step_blows_up() =>
        Truth.SimulateWithStep(1, seed: 1, step: 0.02)[50].ToArray().Should().OnlyContain(value => double.IsNaN(value));
}
