using BayesianClosure.Surrogates.Kernels;

namespace BayesianClosure.Surrogates;

/// <summary>A block of weights in padded float32, with its transpose and running gradient if it is trained.</summary>
internal sealed unsafe class WeightMatrix
{
    private readonly Rows<float> values;
    private readonly Rows<float>? transposed, gradient;

    public WeightMatrix(int rows, int columns, bool trains, bool keepsTranspose = false)
    {
        (Rows, Columns) = (rows, columns);
        values = new(rows, Matrix.StrideFor(columns));
        gradient = trains ? new(rows, values.Length) : null;
        transposed = trains && keepsTranspose ? new(Matrix.Padded(columns), Matrix.StrideFor(rows)) : null;
    }

    public int Rows { get; }

    public int Columns { get; }

    public Matrix Values => new(values.Start, values.Length);

    public Matrix Transposed => new(transposed!.Start, transposed.Length);

    public Matrix Gradient => new(gradient!.Start, gradient.Length);

    public Upcoming ValuesAhead => new(Values, Rows);

    public Upcoming TransposedAhead => new(Transposed, Columns);

    public Upcoming GradientAhead => new(Gradient, Rows);

    /// <summary>Takes this block from the head of <paramref name="weights"/>, and returns the rest.</summary>
    public ReadOnlySpan<double> Read(ReadOnlySpan<double> weights)
    {
        fixed (double* source = weights[..(Rows * Columns)])
        {
            for (int row = 0; row < Rows; row++)
            {
                Precision.Narrow(source + row * Columns, values.AddressOf(row), Columns);
            }
        }

        if (transposed is not null)
        {
            Transposition.Copy(Values, Rows, Columns, Transposed);
        }

        return weights[(Rows * Columns)..];
    }

    /// <summary>Moves the running gradient into the head of <paramref name="total"/>, and returns the rest.</summary>
    public Span<double> Flush(Span<double> total)
    {
        fixed (double* destination = total[..(Rows * Columns)])
        {
            for (int row = 0; row < Rows; row++)
            {
                Precision.AddWidened(gradient!.AddressOf(row), destination + row * Columns, Columns);
            }
        }

        gradient!.All.Clear();
        return total[(Rows * Columns)..];
    }
}
