using BayesianClosure.Inference;
using BayesianClosure.Inference.Hmc;

// Made-up measurements of y = intercept + slope · x, with noise of unknown size.
var line = new Line([(0, 1.2), (1, 2.7), (2, 5.4), (3, 6.8), (4, 9.5), (5, 10.6), (6, 13.3), (7, 14.8), (8, 17.1)]);
var density = new BoundedDensity(line, Bounds.None, Bounds.None, Bounds.Positive);

var sampler = new NutsSampler { Metric = Metric.AdaptedDense };
Posterior free = sampler.Sample(density, density.Unconstrain([0, 0, 1]), new SamplingOptions { Seed = 1 });
Posterior posterior = free.Map(density.Dimension, density.Constrain);
Console.WriteLine(posterior.Summarize(["intercept", "slope", "noise"]));

internal sealed class Line((double X, double Y)[] data) : ILogDensity
{
    public int Dimension => 3;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        (double intercept, double slope, double noise) = (position[0], position[1], position[2]);
        double logDensity = Priors.Normal(intercept, mean: 0, sd: 10, out gradient[0])
            + Priors.Normal(slope, mean: 0, sd: 10, out gradient[1])
            + Priors.Gamma(noise, shape: 2, rate: 1, out gradient[2]);
        foreach ((double x, double y) in data)
        {
            double residual = (y - intercept - (slope * x)) / noise;
            logDensity -= (residual * residual / 2) + Math.Log(noise);
            gradient[0] += residual / noise;
            gradient[1] += residual * x / noise;
            gradient[2] += ((residual * residual) - 1) / noise;
        }

        return logDensity;
    }
}
