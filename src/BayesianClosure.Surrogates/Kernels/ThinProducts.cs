using System.Runtime.CompilerServices;

namespace BayesianClosure.Surrogates.Kernels;

/// <summary>Products of a matrix and a vector, for which a <see cref="Product"/> would leave most lanes idle.</summary>
internal static unsafe class ThinProducts
{
    /// <summary>result[i] = addend + Σ_j matrix[i, j] · vector[j].</summary>
    [MethodImpl(Simd.Kernel)]
    public static void DotRows<TVector>(Matrix matrix, int rows, int columns, float* vector, float addend, double* result)
        where TVector : struct, IVector<TVector, float>
    {
        float* row = matrix.Start;
        var head = TVector.Load(*vector);
        for (int i = 0; i < rows; i++, row += matrix.RowStride)
        {
            var sum = TVector.Load(*row) * head;
            for (nint j = TVector.Width; j < columns; j += TVector.Width)
            {
                sum = TVector.MultiplyAdd(TVector.Load(row[j]), TVector.Load(vector[j]), sum);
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
}
