using BayesianClosure.Inference;

namespace BayesianClosure.Data;

/// <summary>Writes one chain in the layout of CmdStan's sampler output.</summary>
internal static class StanCsvWriter
{
    private const string SamplerColumns = "lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__";

    public static void Write(Stream stream, Chain chain, int id, string[] names)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };

        // The settings describe the rows that follow, since readers count rows by them. ArviZ and rstan need
        // save_warmup as a number, and rstan needs an engine and a metric, which a chain does not record.
        writer.WriteLine($"""
            # model = bayesian_closure
            # method = sample
            #   sample
            #     num_samples = {chain.Length}
            #     num_warmup = 0
            #     save_warmup = 0
            #     thin = 1
            #     algorithm = hmc
            #       hmc
            #         engine = {(chain.Transitions.Any(transition => transition.TreeDepth > 0) ? "nuts" : "static")}
            #         metric = unrecorded
            # id = {id}
            {SamplerColumns},{string.Join(',', names)}
            # Adaptation terminated
            # Step size = {Text(chain.Transitions.Select(transition => transition.StepSize).FirstOrDefault())}
            """);
        foreach ((int draw, Transition transition) in chain.Transitions.Index())
        {
            double[] row =
            [
                transition.LogDensity, transition.AcceptanceRate, transition.StepSize, transition.TreeDepth,
                transition.LeapfrogSteps, transition.IsDivergent ? 1 : 0, transition.Energy, .. chain[draw],
            ];
            writer.WriteLine(string.Join(',', row.Select(Text)));
        }
    }

    private static string Text(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf") : NumberText.Format(value);
}
