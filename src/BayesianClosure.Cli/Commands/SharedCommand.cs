using BayesianClosure.Mpi;

namespace BayesianClosure.Cli;

/// <summary>A command that runs in one process or, with --mpi, on every rank, of which only the first speaks.</summary>
internal abstract class SharedCommand : Command
{
    protected SharedCommand(string name, string description, Terminal terminal)
        : base(name, description) => SetAction(line =>
        {
            if (!line.GetValue(Mpi))
            {
                Run(line, terminal, world: null);
                return 0;
            }

            // The bars would stay half drawn when another rank ends the job.
            Terminal plain = terminal with { IsInteractive = false };
            return MpiWorld.Run(
                world => Run(line, world.Rank == 0 ? plain : plain with { Error = TextWriter.Null }, world),
                error => Failure.Report(error, terminal.Error));
        });

    protected Option<bool> Mpi { get; } =
        Flag.Switch("--mpi", "Share the work between the ranks of mpirun, by default with one thread each.");

    protected abstract void Run(ParseResult line, Terminal terminal, MpiWorld? world);
}
