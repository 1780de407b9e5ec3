using System.Runtime.CompilerServices;
using BayesianClosure.Surrogates.Kernels;

namespace BayesianClosure.Surrogates;

/// <summary>
/// Runs a shared network of 16-unit layers with a member in each SIMD lane. One member's few cases would spend longer
/// waiting on each other's results than computing. It rounds as <see cref="Network{TVector}"/> does.
/// </summary>
internal sealed unsafe class MlpEnsemble<TVector>(NetworkPlan plan, int weightCount) : EnsembleEvaluator(Size)
    where TVector : struct, IVector<TVector, float>
{
    /// <summary>The number of members, and of units in a layer.</summary>
    private const int Size = 16;

    private readonly Rows<float> weights = new(weightCount, Size), inputs = new(plan.Shape.Inputs, Size);
    private readonly Rows<float> features = new(plan.Features, Size), outputs = new(plan.SitesPerNetwork, Size);
    private readonly Rows<float> activations = new(plan.Hidden.Length, Size * Size);
    private readonly int[] inputRows = plan.InputRows(network: 0);

    /// <summary>Returns null for networks or a number of lanes that do not suit.</summary>
    public static MlpEnsemble<TVector>? For(NetworkPlan plan, int weightCount, int lanes) =>
        plan is { Networks: 1, HasSkip: false } && plan.Hidden.Append(lanes).All(size => size == Size)
            ? new(plan, weightCount)
            : null;

    public override void SetWeights(int lane, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < weights.Count; i++)
        {
            weights[i][lane] = (float)values[i];
        }
    }

    [MethodImpl(Simd.Kernel)]
    public override void Forward(int slot, ReadOnlySpan<double> batch, Span<double> results)
    {
        fixed (double* source = batch[..inputs.All.Length], destination = results[..outputs.All.Length])
        {
            Precision.Narrow(source, inputs.Start, inputs.All.Length);
            for (int site = 0; site < outputs.Count; site++)
            {
                for (int lane = 0; lane < Size; lane += TVector.Width)
                {
                    TVector.Store(Evaluate(site, lane), ref outputs.AddressOf(site)[lane]);
                }
            }

            results.Clear();
            Precision.AddWidened(outputs.Start, destination, outputs.All.Length);
        }
    }

    public override void Dispose()
    {
    }

    /// <summary>Computes one layer, four units at a time. Its bias follows its matrix.</summary>
    [MethodImpl(Simd.Kernel)]
    private static void Layer(float* matrix, float* below, int depth, float* above)
    {
        for (float* end = above + Size * Size; above < end; above += 4 * Size, matrix += 4 * Size)
        {
            float* bias = matrix + depth * Size * Size;
            TVector a = Row(bias, 0), b = Row(bias, 1), c = Row(bias, 2), d = Row(bias, 3);
            for (float* row = matrix, input = below; row < bias; row += Size * Size, input += Size)
            {
                var value = TVector.Load(*input);
                a = TVector.MultiplyAdd(Row(row, 0), value, a);
                b = TVector.MultiplyAdd(Row(row, 1), value, b);
                c = TVector.MultiplyAdd(Row(row, 2), value, c);
                d = TVector.MultiplyAdd(Row(row, 3), value, d);
            }

            TVector.Store(a, ref above[0]);
            TVector.Store(b, ref above[Size]);
            TVector.Store(c, ref above[2 * Size]);
            TVector.Store(d, ref above[3 * Size]);
        }

        for (float* unit = above - Size * Size; unit < above; unit += Size)
        {
            TVector.Store(Tanh.Finish(TVector.Load(*unit), null), ref *unit);
        }
    }

    /// <summary>Every fourth term of the output, from the first given, in the order of a register's sum.</summary>
    [MethodImpl(Simd.Kernel)]
    private static TVector Quarter(float* weights, float* units) =>
        Row(units, 0) * Row(weights, 0) + Row(units, 8) * Row(weights, 8)
        + (Row(units, 4) * Row(weights, 4) + Row(units, 12) * Row(weights, 12));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Row(float* first, int row) => TVector.Load(*first, (nuint)(row * Size));

    [MethodImpl(Simd.Kernel)]
    private TVector Evaluate(int site, int lane)
    {
        float* matrix = weights.Start + lane, below = features.Start + lane, source = inputs.Start + lane;
        int depth = features.Count, sites = outputs.Count;
        for (int feature = 0; feature < depth; feature++)
        {
            TVector.Store(Row(source, inputRows[feature * sites + site]), ref below[feature * Size]);
        }

        for (int layer = 0; layer < activations.Count; layer++)
        {
            float* above = activations.AddressOf(layer) + lane;
            Layer(matrix, below, depth, above);
            matrix += (depth + 1) * Size * Size;
            below = above;
            depth = Size;
        }

        TVector sum = Quarter(matrix, below) + Quarter(matrix + Size, below + Size)
            + (Quarter(matrix + 2 * Size, below + 2 * Size) + Quarter(matrix + 3 * Size, below + 3 * Size));
        return Row(matrix, Size) + sum;
    }
}
