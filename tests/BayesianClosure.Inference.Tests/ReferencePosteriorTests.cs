namespace BayesianClosure.Inference.Tests;

public sealed class ReferencePosteriorTests
{
    public static TheoryData<string> Names => [.. ReferencePosterior.Names];

    [ReferenceTheory]
    [MemberData(nameof(Names))]
    public void Default_settings_reproduce_the_reference_draws(string name)
    {
        var problem = new ReferencePosterior(ReferenceData.PathOf("posteriordb"), name);
        double[] start = problem.FindStart();
        problem.Density.ShouldMatchFiniteDifferences([.. start.Select(value => value + 0.05)]);

        PosteriorSummary summary = problem.Summarize(new NutsSampler().Sample(problem.Density, start, new()));
        summary.MaxRHat.Should().BeLessThanOrEqualTo(1.01);
        foreach ((ParameterSummary found, (_, double mean, double sd)) in summary.Parameters.Zip(problem.Reference))
        {
            double error = double.Hypot(found.Mcse, sd / Math.Sqrt(problem.ReferenceDraws));
            found.Mean.Should().BeApproximately(mean, 4 * error, found.Name);
            found.StandardDeviation.Should().BeApproximately(sd, 0.1 * sd, found.Name);
        }
    }
}
