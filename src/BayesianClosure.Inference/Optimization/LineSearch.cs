using System.Numerics.Tensors;

namespace BayesianClosure.Inference;

/// <summary>
/// Moves uphill along given directions to points that meet the weak Wolfe conditions, and remembers the highest
/// point tried. Where a gain is too small to show through float32 rounding, the slope decides instead.
/// </summary>
internal sealed class LineSearch
{
    private const int MaxTrials = 30;
    private const double RelativeNoise = 1e-6;

    private readonly ILogDensity density;
    private readonly CancellationToken cancellation;
    private readonly double[] origin;
    private double value;

    public LineSearch(ILogDensity density, ReadOnlySpan<double> start, CancellationToken cancellation)
    {
        (this.density, this.cancellation) = (density, cancellation);
        (origin, Position, BestPosition) = (start.ToArray(), start.ToArray(), start.ToArray());
        Gradient = new double[start.Length];
        BestValue = value = Points.EvaluateStart(density, start, Gradient);
    }

    public double[] Position { get; }

    public double[] Gradient { get; }

    public double[] BestPosition { get; }

    public double BestValue { get; private set; }

    /// <summary>Moves along <paramref name="direction"/>, or stays and returns false if that leads no higher.</summary>
    public bool TryAdvance(ReadOnlySpan<double> direction)
    {
        double firstValue = value, firstSlope = TensorPrimitives.Dot(Gradient, direction);
        if (!double.IsFinite(firstSlope) || firstSlope <= 0)
        {
            return false;
        }

        Position.CopyTo(origin, 0);
        double noise = RelativeNoise * (1 + Math.Abs(firstValue));
        double tooShort = 0, tooLong = double.PositiveInfinity, length = 1;
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            double slope = MoveTo(length, direction);
            bool hasGained = value >= firstValue + (1e-4 * length * firstSlope)
                || (value >= firstValue - noise && slope >= -0.8 * firstSlope);
            if (double.IsNaN(slope) || !hasGained)
            {
                tooLong = length;
            }
            else if (slope > 0.9 * firstSlope)
            {
                tooShort = length;
            }
            else
            {
                return true;
            }

            length = double.IsInfinity(tooLong) ? 4 * length : tooShort == 0 ? length / 4 : (tooShort + tooLong) / 2;
        }

        MoveTo(tooShort, direction);
        return tooShort > 0;
    }

    /// <summary>Returns the slope along the direction at the new point, or NaN if anything is not finite.</summary>
    private double MoveTo(double length, ReadOnlySpan<double> direction)
    {
        cancellation.ThrowIfCancellationRequested();
        TensorPrimitives.MultiplyAdd(direction, length, origin, Position);
        value = density.Evaluate(Position, Gradient);
        double slope = TensorPrimitives.Dot(Gradient, direction);
        if (!double.IsFinite(value) || !double.IsFinite(slope))
        {
            return double.NaN;
        }

        if (value >= BestValue)
        {
            BestValue = value;
            Position.CopyTo(BestPosition, 0);
        }

        return slope;
    }
}
