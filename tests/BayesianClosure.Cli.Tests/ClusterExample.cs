using BayesianClosure.Mpi;

namespace BayesianClosure.Cli.Tests;

/// <summary>The example of docs/clusters.md, which stands here so that the build compiles it.</summary>
internal static class ClusterExample
{
    public static int Run(Trajectory observed, IResolvedModel physics)
    {
        return MpiWorld.Run(
            world =>
            {
                ClosureModel model = world.Fit([observed], physics, new FitOptions { Chains = 8 });
                if (world.Rank == 0)
                {
                    model.Save("closure.bcm");
                }
            },
            report: error =>
            {
                Console.Error.WriteLine(error.Message);
                return 1;
            });
    }
}
