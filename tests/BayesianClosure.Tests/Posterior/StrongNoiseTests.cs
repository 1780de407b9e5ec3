using System.Numerics.Tensors;

namespace BayesianClosure.Tests;

/// <summary>Records whose observation noise is far larger than what the forcing does in a step.</summary>
public class StrongNoiseTests
{
    [Fact]
    public void Every_likely_draw_has_about_the_true_forcing()
    {
        // The sites are not linked, so the filter's likelihood is nearly the true one.
        static void Decay(double time, ReadOnlySpan<double> x, Span<double> dxdt) => TensorPrimitives.Negate(x, dxdt);
        var truth = new KnownClosure(8, 0.01, Decay, (x, k) => -Math.Tanh(4 * x[k]), Forcing: 1, Memory: 0.7)
        {
            Physics = ResolvedModel.From(8, Decay),
        };
        Trajectory record = truth.Simulate(3000, seed: 11).Observe(noise: 2, seed: 12);
        var options = new FitOptions
        {
            IsRing = true,
            Lags = [0],
            Recipe = new FilterRecipe { Shrinkage = 1, SpreadFactor = 1 },
            Draws = 200,
        };

        ClosureModel model = ClosureModel.Fit(record, truth.Physics, options);

        // Such a record cannot fix the memory, but it does fix how fast the forcing's sum spreads.
        static double Diffusion(double spread, double memory) => spread * Math.Sqrt((1 + memory) / (1 - memory));
        var noise = FilterNoise.Of(model.Equation);
        double[] parameters = new double[model.Equation.ParameterCount];
        double Ratio(int draw)
        {
            model.Contents.Parameters.Fill(draw, parameters);
            return Diffusion(noise.ForcingSpread(parameters, 0), noise.Memory(parameters, 0))
                / Diffusion(truth.Forcing, truth.Memory);
        }

        double[] ratios = [.. Enumerable.Range(0, 800).Select(Ratio).Order()];
        ratios[40].Should().BeInRange(0.5, 1);
        ratios[760].Should().BeInRange(1, 2);
    }

    [Theory]
    [InlineData(0.0, 0.0, 0.0)]
    [InlineData(0.95, 0.75, 1.0)]
    public void The_memory_of_the_missing_tendency_is_found_beneath_the_noise(double memory, double least, double most)
    {
        foreach (int seed in Enumerable.Range(1, 10))
        {
            var random = new RandomStream(seed);
            double tendency = 0, error = 0;
            double Rate()
            {
                tendency = memory * tendency + Math.Sqrt(1 - memory * memory) * random.NextNormal();
                return tendency - error + (error = 10 * random.NextNormal());
            }

            MissingTendency missing = MissingTendency.Of([[.. Enumerable.Range(0, 40_000).Select(_ => Rate())]])!.Value;

            missing.Noise.Should().BeApproximately(10, 0.3);
            missing.Memory.Should().BeInRange(least, most);
        }
    }
}
