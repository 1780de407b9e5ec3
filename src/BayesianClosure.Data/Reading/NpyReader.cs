using BayesianClosure.Dynamics;
using BayesianClosure.Npy;

namespace BayesianClosure.Data;

/// <summary>Reads a .npy array as records.</summary>
internal static class NpyReader
{
    public static IReadOnlyList<Trajectory> Read(Stream stream, ReadOptions options)
    {
        NpyArray array = NpyArray.Read(stream, stream.Length);
        (int series, int samples, int dimension) = array.Shape switch
        {
            [int time] => (1, time, 1),
            [int time, int variable] => (1, time, variable),
            [int count, int time, int variable] => (count, time, variable),
            _ => throw new InvalidDataException(
                $"Its shape is ({string.Join(", ", array.Shape)}), but must be [time], [time, variable] or "
                + "[series, time, variable]. Reshape the array."),
        };
        Content.RequireSize(series, samples, dimension);

        string[] names = VariableChoice.DefaultNames(dimension);
        double[] values = array.Values;
        if (options.Variables is not null)
        {
            int[] columns = VariableChoice.Find(names, options.Variables);
            names = [.. columns.Select(column => names[column])];
            values = new double[series * samples * columns.Length];
            for (int index = 0; index < values.Length; index++)
            {
                values[index] = array.Values[index / columns.Length * dimension + columns[index % columns.Length]];
            }
        }

        if (NumberText.TryParsePlain(options.MissingValue, out double marker))
        {
            values.AsSpan().Replace(array.Type.Nearest(marker), double.NaN);
        }

        Timeline timeline = Timeline.Untimed(options);
        IReadOnlyList<string> shared = [.. names];
        int size = samples * names.Length;
        return [.. Enumerable.Range(0, series).Select(index =>
            timeline.Arrange(values.AsMemory(index * size, size), shared, isNamed: false))];
    }
}
