using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BayesianClosure.Surrogates.Kernels;

/// <summary>Transposes a matrix of contiguous, padded rows.</summary>
internal static unsafe class Transposition
{
    /// <summary>
    /// destination[j, i] = source[i, j]. The destination has room for its rows to a multiple of four.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public static void Copy(Matrix source, int rows, int columns, Matrix destination)
    {
        nint down = source.RowStride, across = destination.RowStride;
        int row = 0;
        for (; Avx.IsSupported && row + 8 <= rows; row += 8)
        {
            // Each half of a register transposes its own block of four by four.
            float* from = source.Start + row * down, to = destination.Start + row;
            for (int column = 0; column < columns; column += 4, from += 4, to += 4 * across)
            {
                Vector256<float> a = Halves(from, down), b = Halves(from + down, down);
                Vector256<float> c = Halves(from + 2 * down, down), d = Halves(from + 3 * down, down);
                Vector256<double> lowAb = Avx.UnpackLow(a, b).AsDouble(), highAb = Avx.UnpackHigh(a, b).AsDouble();
                Vector256<double> lowCd = Avx.UnpackLow(c, d).AsDouble(), highCd = Avx.UnpackHigh(c, d).AsDouble();
                Avx.UnpackLow(lowAb, lowCd).AsSingle().Store(to);
                Avx.UnpackHigh(lowAb, lowCd).AsSingle().Store(to + across);
                Avx.UnpackLow(highAb, highCd).AsSingle().Store(to + 2 * across);
                Avx.UnpackHigh(highAb, highCd).AsSingle().Store(to + 3 * across);
            }
        }

        for (; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                destination[column, row] = source[row, column];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Halves(float* first, nint stride) =>
        Vector256.Create(Vector128.Load(first), Vector128.Load(first + 4 * stride));
}
