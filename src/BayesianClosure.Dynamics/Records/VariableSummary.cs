using System.Numerics.Tensors;

namespace BayesianClosure.Dynamics;

/// <summary>
/// What a record holds of one variable. The statistics leave out missing values, and are NaN if all are.
/// </summary>
public sealed record VariableSummary
{
    private VariableSummary(string name) => Name = name;

    /// <summary>The variable's name.</summary>
    public string Name { get; }

    /// <summary>The number of missing values.</summary>
    public int Missing { get; private init; }

    /// <summary>The mean.</summary>
    public double Mean { get; private init; } = double.NaN;

    /// <summary>The root mean square distance from the mean.</summary>
    public double StandardDeviation { get; private init; } = double.NaN;

    /// <summary>The least value.</summary>
    public double Minimum { get; private init; } = double.NaN;

    /// <summary>The greatest value.</summary>
    public double Maximum { get; private init; } = double.NaN;

    internal static VariableSummary Of(string name, IEnumerable<double> values)
    {
        double[] all = [.. values];
        double[] present = [.. all.Where(double.IsFinite)];
        var summary = new VariableSummary(name) { Missing = all.Length - present.Length };
        if (present.Length == 0)
        {
            return summary;
        }

        double mean = present.Average();
        return summary with
        {
            Mean = mean,
            StandardDeviation = Math.Sqrt(present.Average(value => (value - mean) * (value - mean))),
            Minimum = TensorPrimitives.Min<double>(present),
            Maximum = TensorPrimitives.Max<double>(present),
        };
    }
}
