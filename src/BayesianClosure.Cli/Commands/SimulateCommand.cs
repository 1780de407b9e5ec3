namespace BayesianClosure.Cli;

/// <summary>Writes noisy observations of the two-scale Lorenz '96 model.</summary>
internal sealed class SimulateCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<string?> output = Flag.Text("--out", "FILE", "A .csv, .npy or .nc file.").Mandatory();
    private readonly Option<double?> forcing = Flag.Number("--forcing", "F", "The forcing. Default: 15.");
    private readonly Option<double?> length = Flag.Number("--length", "MTU", "The duration. Default: 100.");
    private readonly Option<double?> noise =
        Flag.Number("--noise", "SHARE", "The noise, over each variable's standard deviation. Default: 0.03.");
    private readonly Option<double?> missing =
        Flag.Number("--missing", "SHARE", "The chance that a value is lost. Default: 0.");
    private readonly Option<int?> sites = Flag.Count("--sites", "The number of slow variables. Default: 8.");
    private readonly Option<double?> interval =
        Flag.Number("--interval", "MTU", "The time between samples. Default: 0.01.");
    private readonly Option<double?> step = Flag.Number("--step", "MTU", "The longest RK4 step. Default: 0.005.");
    private readonly Option<string?> truth = Flag.Text("--truth", "FILE", "Also write the record without noise.");
    private readonly Option<string?> coupling = Flag.Text("--coupling", "FILE", "Also write the true coupling term.");
    private readonly Option<long?> seed = Flag.Seed();

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Write noisy observations of the two-scale Lorenz '96 model.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>(
            [output, forcing, length, noise, missing, sites, interval, step, truth, coupling, seed], Add);
        SetAction(Run);
    }

    private void Run(ParseResult line)
    {
        _ = new OutputPaths()
            .Add(output.Name, line.GetValue(output), TrajectoryFile.CheckWritable)
            .Add(truth.Name, line.GetValue(truth), TrajectoryFile.CheckWritable)
            .Add(coupling.Name, line.GetValue(coupling), TrajectoryFile.CheckWritable);
        var standard = new TwoScaleLorenz96();
        TwoScaleLorenz96 system = standard with
        {
            Forcing = line.GetValue(forcing) ?? standard.Forcing,
            Sites = line.GetValue(sites) ?? standard.Sites,
            Step = line.GetValue(step) ?? standard.Step,
        };
        long chosenSeed = line.GetValue(seed) ?? 0;
        Lorenz96Run run = system.Simulate(
            line.GetValue(length) ?? 100, chosenSeed, line.GetValue(interval) ?? 0.01, terminal.Cancellation);
        Write(
            line.GetValue(output),
            run.Slow.Observe(line.GetValue(noise) ?? 0.03, chosenSeed, missing: line.GetValue(missing) ?? 0));
        Write(line.GetValue(truth), run.Slow);
        Write(line.GetValue(coupling), run.Coupling);
    }

    private void Write(string? path, Trajectory record)
    {
        if (path is not null)
        {
            TrajectoryFile.Write(path, record);
            terminal.Out.WriteLine(
                $"Wrote {path}: {record.Length} samples of {record.Dimension} variables, step {record.Time.Step:G6}.");
        }
    }
}
