using BayesianClosure.Data;

namespace Paper;

/// <summary>Runs the networks that the authors published, from their own starts and from fresh ones.</summary>
internal static class Replay
{
    private const int Sites = 8;

    /// <summary>The largest size of each site in the authors' training data, by which they divide its inputs.</summary>
    private static readonly double[] Sizes =
        [10.884372, 9.876414, 10.711073, 10.194137, 10.965715, 9.867373, 10.845203, 10.029408];

    private static readonly string[] Ends = ["int", "ext"];

    public static void Run(Output output, string folder, int starts)
    {
        Entry[] entries =
            [.. Variant.Both.Select(variant => Load(Path.Combine(folder, variant.Name), variant, output))];
        Tables.AtEnds(output, "Table 2: the authors' networks", Score.Deterministic, entries);
        Figures.Deterministic(output, entries);
        Figures.LongStep(output, entries[1].Model);
        if (starts > 0)
        {
            Case[] fresh = Experiment.Main.Fresh(starts, Experiment.TestSeed);
            Tables.OverStarts(output, "The authors' networks", Score.Deterministic, entries, null, fresh, members: 1);
        }
    }

    private static Entry Load(string folder, Variant variant, Output output)
    {
        // The authors' networks put out F plus the closure, and the physics has F already.
        var published = new TrainedWeights
        {
            Closure = Protocol.Full.Network,
            Weights = TrajectoryFile.Read(Path.Combine(folder, "parameters_pre.npy")).Column(0),
            Step = 0.01,
            Lags = Variant.LagsFor(variant.Delays),
            InputUnits = [.. Sizes.Select(size => (0.0, size))],
            OutputUnits = [.. Sizes.Select(_ => (-15.0, 1.0))],
        };
        ClosureModel model = published.ToModel(new Lorenz96(sites: 8, forcing: 15));
        Case[] cases = [.. Ends.Select(end => ReadCase(folder, end, firstScored: 2 * variant.Delays))];
        return new(variant, model, [.. Outcome.Of(model, cases, members: 1, output.Cancellation)]);
    }

    private static Case ReadCase(string folder, string end, int firstScored)
    {
        // The coupling term is stored as [site, sample], and only at the samples that are scored.
        Trajectory slow = Read(folder, $"X_{end}.npy", Case.Length, Sites);
        Trajectory known = Read(folder, $"exact_out_{end}.npy", Sites, (Case.Length - firstScored + 1) / 2);
        double[] coupling = [.. Enumerable.Repeat(double.NaN, Case.Length * Sites)];
        for (int i = 0; i < known.Values.Length; i++)
        {
            (int site, int sample) = Math.DivRem(i, known.Dimension);
            coupling[(firstScored + 2 * sample) * Sites + site] = known.Values[i];
        }

        // One of the authors' forecasts starts before its truth does, so each goes on from its own first rows.
        return new(new(slow, new(coupling, Sites, slow.Time)), First: 0)
        {
            Known = Read(folder, $"X_pred_{end}_det.npy", Case.Length, Sites),
        };
    }

    private static Trajectory Read(string folder, string name, int rows, int columns)
    {
        string path = Path.Combine(folder, name);
        Trajectory array = TrajectoryFile.Read(path, new() { Step = 0.01 });
        return (array.Length, array.Dimension) == (rows, columns)
            ? array
            : throw new InvalidDataException(
                $"'{path}' is {array.Length} × {array.Dimension}, but the authors' file is {rows} × {columns}. "
                + "Lay the folder out as docs/paper.md says.");
    }
}
