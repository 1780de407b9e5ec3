namespace BayesianClosure.Inference.Hmc;

/// <summary>One chain's draws in memory, and their copy in the log of its checkpoint.</summary>
internal sealed class KeptDraws(int dimension, int capacity)
{
    private const int TransitionFields = 8;

    private readonly double[] values = new double[capacity * dimension];
    private readonly Transition[] transitions = new Transition[capacity];
    private int count, logged;

    public void Add(ReadOnlySpan<double> position, in Transition transition)
    {
        position.CopyTo(Draw(count));
        transitions[count++] = transition;
    }

    /// <summary>Appends the draws that the file does not hold yet.</summary>
    public void AppendTo(CheckpointFile file)
    {
        for (; logged < count; logged++)
        {
            Transition record = transitions[logged];
            file.AppendLog(
            [
                record.LogDensity, record.Energy, record.AcceptanceRate, record.StepSize,
                record.TreeDepth, record.LeapfrogSteps, record.IsDivergent ? 1 : 0, record.HitMaxDepth ? 1 : 0,
            ]);
            file.AppendLog(Draw(logged));
        }
    }

    public void ReadFrom(CheckpointFile file, int draws)
    {
        Span<double> record = stackalloc double[TransitionFields];
        for (; count < draws; logged = ++count)
        {
            file.ReadLog(record);
            file.ReadLog(Draw(count));
            transitions[count] = new(
                record[0], record[1], record[2], record[3],
                (int)record[4], (int)record[5], record[6] > 0, record[7] > 0);
        }
    }

    public Chain ToChain(ChainStatistics statistics) => new(values, dimension, transitions, statistics);

    private Span<double> Draw(int index) => values.AsSpan(index * dimension, dimension);
}
