using System.Globalization;

namespace BayesianClosure.Native.Tests;

[Collection(nameof(Hosts))]
public class SampleTests(Hosts hosts)
{
    [FortranFact]
    public void The_closure_brings_the_Fortran_sample_to_the_climate_of_the_two_scale_model()
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "BayesianClosure.Cli.dll");
        string script = Path.Combine(ReferenceData.RepositoryRoot, "samples/Fortran/run.sh");
        double truth = Trajectory.Summarize(new TwoScaleLorenz96 { SpinUp = 10 }.Simulate(duration: 100, seed: 9).Slow)
            .Average(site => site.StandardDeviation);

        string[] lines =
            Toolchain.Run("env", $"BAYESCLOSURE={tool}", script, hosts.NewPath() + " sample").Succeeded().Lines;

        double Spread(string run) => double.Parse(
            lines.Single(line => line.StartsWith(run, StringComparison.Ordinal))
                .Split(' ')[^1], CultureInfo.InvariantCulture);
        Spread("with the closure").Should().BeApproximately(truth, 0.1 * truth);
        Spread("without the closure").Should().BeGreaterThan(1.5 * truth);
    }
}
