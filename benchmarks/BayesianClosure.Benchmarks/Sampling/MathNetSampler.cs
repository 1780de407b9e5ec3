using System.Numerics.Tensors;
using BayesianClosure.Inference;
using MathNet.Numerics.Statistics.Mcmc;

namespace BayesianClosure.Benchmarks.Sampling;

/// <summary>
/// Math.NET's HybridMC at its best: with the exact gradient, and with no charge for asking twice at one point. Its
/// momentum scales stay at 1, since its kinetic energy ignores them and other values would bias the draws.
/// </summary>
internal sealed record MathNetSampler(int LeapfrogSteps, double StepSize) : IPosteriorSampler
{
    public Posterior Sample(
        ILogDensity density,
        ReadOnlySpan<double> start,
        SamplingOptions options,
        IProgress<SamplingProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        double[] origin = start.ToArray();
        return new(Enumerable.Range(0, options.Chains).Select(chain =>
            RunChain(new(density), origin, options, new Random((int)(options.Seed * options.Chains) + chain))));
    }

    private Chain RunChain(CachedDensity density, double[] start, SamplingOptions options, Random random)
    {
        double[] unitScales = [.. start.Select(_ => 1.0)];
        var sampler = new HybridMC(
            start, density.Value, LeapfrogSteps, StepSize, 0, unitScales, random, (_, x) => density.EnergyGradient(x));
        double[] draws = new double[options.Draws * start.Length];
        for (int draw = -options.Warmup; draw < options.Draws; draw++)
        {
            sampler.Sample().CopyTo(draws, Math.Max(0, draw) * start.Length);
        }

        return new(start.Length, draws, statistics: new() { Gradients = density.Evaluations });
    }

    private sealed class CachedDensity(ILogDensity density)
    {
        private readonly double[] position = [.. Enumerable.Repeat(double.NaN, density.Dimension)];
        private readonly double[] gradient = new double[density.Dimension];
        private double value;

        public long Evaluations { get; private set; }

        public double Value(double[] point)
        {
            if (!point.AsSpan().SequenceEqual(position))
            {
                point.CopyTo(position, 0);
                value = density.Evaluate(point, gradient);
                Evaluations++;

                // HybridMC throws on NaN, but rejects a proposal without density.
                if (!double.IsFinite(value + TensorPrimitives.SumOfSquares<double>(gradient)))
                {
                    value = double.NegativeInfinity;
                    Array.Clear(gradient);
                }
            }

            return value;
        }

        public double[] EnergyGradient(double[] point)
        {
            Value(point);
            double[] negated = new double[gradient.Length];
            TensorPrimitives.Negate<double>(gradient, negated);
            return negated;
        }
    }
}
