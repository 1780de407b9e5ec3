namespace BayesianClosure.Mpi;

/// <summary>Deals a sampler's chains to the ranks, and gathers them on all.</summary>
internal sealed class SharedChains(MpiProcesses processes, IPosteriorSampler sampler) : IPosteriorSampler
{
    public Posterior Sample(
        ILogDensity density,
        ReadOnlySpan<double> start,
        SamplingOptions options,
        IProgress<SamplingProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        double[] origin = start.ToArray();
        var tally = new Tally(progress, processes.JobsHere(options.Chains));
        double[][] chains = processes.Deal(options.Chains, (first, count) =>
        {
            SamplingOptions own = options with { FirstChain = options.FirstChain + first, Chains = count };
            tally.Begin(count);
            return Packing.Split(processes.Lead(density, shared => Packing.Join(
                [.. sampler.Sample(shared, origin, own, tally, cancellation).Chains.Select(Packing.Pack)])));
        });
        return new(chains.Select(chain => Packing.Unpack(chain, density.Dimension)));
    }

    /// <summary>Reports this rank's calls of the sampler as one run.</summary>
    private sealed class Tally(IProgress<SamplingProgress>? progress, int chains) : IProgress<SamplingProgress>
    {
        private int finished, running;

        public void Begin(int count) => (finished, running) = (finished + running, count);

        public void Report(SamplingProgress value)
        {
            long length = value.Total / running;
            progress?.Report(value with { Completed = finished * length + value.Completed, Total = chains * length });
        }
    }
}
