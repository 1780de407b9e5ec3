using System.Runtime.CompilerServices;

namespace BayesianClosure.Surrogates.Kernels;

/// <summary>Products of a matrix and a vector, for which a <see cref="Product"/> would leave most lanes idle.</summary>
internal static unsafe class ThinProducts
{
    /// <summary>result[i] = addend + Σ_j matrix[i, j] · vector[j].</summary>
    [MethodImpl(Simd.Kernel)]
    public static void DotRows<TVector>(
        Matrix matrix, int rows, int columns, float* vector, float addend, double* result)
        where TVector : struct, IVector<TVector, float>
    {
        float* row = matrix.Start;
        for (int i = 0; i < rows; i++, row += matrix.RowStride)
        {
            // Narrow registers add in the order of the widest, so that every width rounds alike.
            TVector sum = Part<TVector>(row, vector, columns, 0);
            if (TVector.Width <= 8)
            {
                sum += Part<TVector>(row, vector, columns, 8);
            }

            if (TVector.Width <= 4)
            {
                sum += Part<TVector>(row, vector, columns, 4) + Part<TVector>(row, vector, columns, 12);
            }

            result[i] = addend + TVector.Sum(sum);
        }
    }

    /// <summary>result[j] += Σ_i factors[i] · matrix[i, j], in four sums that hide the latency.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void AddRows<TVector>(Matrix matrix, int rows, int columns, float* factors, float* result)
        where TVector : struct, IVector<TVector, float>
    {
        nint stride = matrix.RowStride;
        for (int j = 0; j < columns; j += TVector.Width)
        {
            TVector a = TVector.Load(result[j]), b = default, c = default, d = default;
            float* cell = matrix.Start + j, factor = factors, end = factors + rows;
            for (; factor + 4 <= end; factor += 4, cell += 4 * stride)
            {
                a = TVector.MultiplyAdd(TVector.Load(*cell), TVector.Broadcast(*factor), a);
                b = TVector.MultiplyAdd(TVector.Load(cell[stride]), TVector.Broadcast(factor[1]), b);
                c = TVector.MultiplyAdd(TVector.Load(cell[2 * stride]), TVector.Broadcast(factor[2]), c);
                d = TVector.MultiplyAdd(TVector.Load(cell[3 * stride]), TVector.Broadcast(factor[3]), d);
            }

            for (; factor < end; factor++, cell += stride)
            {
                a = TVector.MultiplyAdd(TVector.Load(*cell), TVector.Broadcast(*factor), a);
            }

            TVector.Store(a + b + (c + d), ref result[j]);
        }
    }

    /// <summary>
    /// The sum of products in one register of every padded block, from column <paramref name="first"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Part<TVector>(float* row, float* vector, int columns, nint first)
        where TVector : struct, IVector<TVector, float>
    {
        var sum = TVector.Load(row[first]) * TVector.Load(vector[first]);
        for (nint j = first + Matrix.Padding; j < columns; j += Matrix.Padding)
        {
            sum = TVector.MultiplyAdd(TVector.Load(row[j]), TVector.Load(vector[j]), sum);
        }

        return sum;
    }
}
