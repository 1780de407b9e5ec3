namespace BayesianClosure.Surrogates.Kernels;

/// <summary>A view of pinned floats: element (i, j) lies at Start + i · RowStride + j · ColumnStride.</summary>
internal readonly unsafe struct Matrix(float* start, nint rowStride, nint columnStride = 1)
{
    /// <summary>
    /// Rows that a kernel loads as registers are padded to a multiple of this, which every width divides.
    /// </summary>
    public const int Padding = 16;

    public readonly float* Start = start;
    public readonly nint RowStride = rowStride;
    public readonly nint ColumnStride = columnStride;

    public Matrix Transposed => new(Start, ColumnStride, RowStride);

    public ref float this[int row, int column] => ref Start[row * RowStride + column * ColumnStride];

    public static int Padded(int columns) => (columns + Padding - 1) / Padding * Padding;

    /// <summary>A row length that is no multiple of 256 bytes, at which rows would crowd into few cache sets.</summary>
    public static int StrideFor(int columns) => Padded(columns) + (Padded(columns) % 64 == 0 ? Padding : 0);
}
