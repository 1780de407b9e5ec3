using System.Runtime.CompilerServices;

namespace BayesianClosure.Training;

/// <summary>
/// A closure that is a piecewise <see cref="Chebyshev"/> series in each site's present value. A site's weights are
/// the ascending edges of its pieces, and then their coefficients. Spare edges are infinite. The edges get no
/// gradient, and outside them the closure is NaN.
/// </summary>
internal sealed class Interpolant : IClosure
{
    public const int MostPieces = 128, Edges = MostPieces + 1, SiteWeights = Edges + MostPieces * Chebyshev.Terms;

    public string Name => "interpolant";

    /// <summary>Where a piece's coefficients lie among its site's weights.</summary>
    public static Range SeriesOf(int piece) =>
        (Edges + piece * Chebyshev.Terms)..(Edges + (piece + 1) * Chebyshev.Terms);

    public int BestLanes(ClosureShape shape) => 64;

    public IReadOnlyList<WeightBlock> Blocks(ClosureShape shape) => [new(Name, shape.Variables * SiteWeights, true)];

    public void Initialize(ClosureShape shape, Random random, Span<double> weights) =>
        throw new NotSupportedException("An interpolant takes its weights from a network.");

    public IClosureEvaluator CreateEvaluator(ClosureShape shape, int lanes, int slots) =>
        new Evaluator(shape.Variables, lanes, slots);

    /// <summary>An input's piece, or −1 for none, and its place within it, from −1 to 1.</summary>
    private readonly record struct Place(int Piece, double Position);

    private sealed class Evaluator(int sites, int lanes, int slots) : IClosureEvaluator
    {
        private readonly Rows<double> weights = new(sites, SiteWeights), running = new(sites, SiteWeights);
        private readonly Rows<Place> tape = new(Math.Max(slots, 1), sites * lanes);

        public void SetWeights(ReadOnlySpan<double> weights) => weights.CopyTo(this.weights.All);

        public void Forward(int slot, ReadOnlySpan<double> inputs, Span<double> outputs)
        {
            Span<Place> places = tape[slot];
            for (int site = 0; site < sites; site++)
            {
                ReadOnlySpan<double> table = weights[site];
                ReadOnlySpan<double> edges = table[..Edges].TrimEnd(double.PositiveInfinity);
                for (int i = site * lanes; i < (site + 1) * lanes; i++)
                {
                    (int piece, double position) = places[i] = Locate(edges, inputs[i]);
                    outputs[i] = piece < 0 ? double.NaN : Chebyshev.Sum(table[SeriesOf(piece)], position);
                }
            }
        }

        public void Backward(int slot, ReadOnlySpan<double> outputAdjoint, Span<double> inputAdjoint)
        {
            ReadOnlySpan<Place> places = tape[slot];
            for (int site = 0; site < sites; site++)
            {
                Span<double> table = weights[site], gradient = running[site];
                for (int i = site * lanes; i < (site + 1) * lanes; i++)
                {
                    (int piece, double position) = places[i];
                    Range series = SeriesOf(piece);
                    inputAdjoint[i] = piece < 0
                        ? double.NaN
                        : Chebyshev.PullSum(table[series], position, outputAdjoint[i], gradient[series])
                            * 2 / (table[piece + 1] - table[piece]);
                }
            }
        }

        public void FlushGradient(Span<double> gradient)
        {
            Simd.AddTo(running.All, gradient[..running.All.Length]);
            running.All.Clear();
        }

        public void Dispose()
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Place Locate(ReadOnlySpan<double> edges, double input)
        {
            int found = edges.BinarySearch(input), piece = found < 0 ? ~found - 1 : found;
            return piece >= 0 && piece < edges.Length - 1
                ? new(piece, 2 * (input - edges[piece]) / (edges[piece + 1] - edges[piece]) - 1)
                : new(-1, double.NaN);
        }
    }
}
