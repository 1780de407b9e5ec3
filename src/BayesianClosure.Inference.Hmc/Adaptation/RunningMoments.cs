using System.Numerics.Tensors;

namespace BayesianClosure.Inference.Hmc;

/// <summary>Welford's running variances of a stream of vectors, and their covariances if it is dense.</summary>
internal sealed class RunningMoments(int dimension, bool isDense)
{
    private readonly double[] mean = new double[dimension], deviation = new double[dimension];
    private readonly double[] products = new double[isDense ? dimension * dimension : dimension];
    private int count;

    public int Count => count;

    public double Variance(int i) => isDense ? Covariance(i, i) : products[i] / (count - 1);

    public double Covariance(int i, int j) => products[(Math.Max(i, j) * dimension) + Math.Min(i, j)] / (count - 1);

    public void Add(ReadOnlySpan<double> values)
    {
        count++;
        double weight = (count - 1.0) / count;
        TensorPrimitives.Subtract(values, mean, deviation);
        TensorPrimitives.MultiplyAdd<double>(deviation, 1.0 / count, mean, mean);
        for (int i = 0; i < dimension; i++)
        {
            if (isDense)
            {
                Span<double> row = products.AsSpan(i * dimension, i + 1);
                TensorPrimitives.MultiplyAdd(deviation.AsSpan(0, i + 1), weight * deviation[i], row, row);
            }
            else
            {
                products[i] += weight * deviation[i] * deviation[i];
            }
        }
    }

    public void Clear()
    {
        count = 0;
        Array.Clear(mean);
        Array.Clear(products);
    }

    public void Exchange(StateExchange state)
    {
        state.Value(ref count);
        state.Values(mean);
        state.Values(products);
    }
}
