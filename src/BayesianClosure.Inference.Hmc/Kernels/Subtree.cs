using System.Numerics.Tensors;

namespace BayesianClosure.Inference.Hmc;

/// <summary>
/// What NUTS must remember of a stretch of trajectory: the momenta at its ends, their sum along it, and one of its
/// points, drawn in proportion to exp(−energy).
/// </summary>
internal sealed class Subtree(int dimension)
{
    private readonly double[] momentumSum = new double[dimension];
    private double[] first = new double[dimension], last = new double[dimension];
    private bool isLeaf;

    public PhasePoint Candidate { get; private set; } = new(dimension);

    /// <summary>The logarithm of the sum of exp(−energy error) over the points.</summary>
    public double LogWeight { get; private set; }

    public void SetLeaf(PhasePoint point, double logWeight)
    {
        Candidate.CopyFrom(point);
        point.Momentum.AsSpan().CopyTo(first);
        point.Momentum.AsSpan().CopyTo(last);
        point.Momentum.AsSpan().CopyTo(momentumSum);
        (LogWeight, isLeaf) = (logWeight, true);
    }

    /// <summary>Swaps the ends, so that the next stretch joins at the other one.</summary>
    public void Reverse() => (first, last) = (last, first);

    /// <summary>Absorbs the stretch after the last point, and returns false if the whole has turned back.</summary>
    /// <param name="next">A stretch of the same length, which is left as scratch space.</param>
    /// <param name="favourNext">Whether to prefer its candidate, which is valid only for the whole trajectory.</param>
    /// <param name="random">Chooses between the candidates.</param>
    /// <param name="scratch">A vector to work in.</param>
    public bool Join(Subtree next, bool favourNext, RandomStream random, Span<double> scratch)
    {
        double gain = next.LogWeight - LogWeight, odds = Math.Exp(-Math.Abs(gain));
        double chance = (gain > 0 ? 1 : odds) / (favourNext ? 1 : 1 + odds);
        if (random.NextDouble() < chance)
        {
            (Candidate, next.Candidate) = (next.Candidate, Candidate);
        }

        // Each half is also tested with the nearest point of the other. On a nearly Gaussian posterior, a trajectory
        // of about one full period would otherwise pass every test and run on.
        bool isSeamStraight = isLeaf
            || (MovesApart(first, next.first, momentumSum, next.first, scratch)
                && MovesApart(last, next.last, last, next.momentumSum, scratch));
        bool isStraight = MovesApart(first, next.last, momentumSum, next.momentumSum, momentumSum);

        (last, next.last) = (next.last, last);
        (LogWeight, isLeaf) = (Math.Max(LogWeight, next.LogWeight) + Math.Log(1 + odds), false);
        return isStraight && isSeamStraight;
    }

    /// <summary>The generalized U-turn criterion: both ends still move along the sum of the momenta.</summary>
    private static bool MovesApart(double[] oneEnd, double[] otherEnd, double[] part, double[] rest, Span<double> sum)
    {
        TensorPrimitives.Add<double>(part, rest, sum);
        return TensorPrimitives.Dot<double>(oneEnd, sum) > 0 && TensorPrimitives.Dot<double>(otherEnd, sum) > 0;
    }
}
