using System.Numerics.Tensors;

namespace BayesianClosure.Training;

/// <summary>
/// The paper's posterior: a Gaussian likelihood of precision γ on one-step predictions, Laplace(0, 1/λ) on the
/// weights, and Gamma(1, 1) on log γ and on log λ. The likelihood is raised to the power 1 / temperature.
/// </summary>
internal sealed class PaperPosterior(ClosedModel model, IReadOnlyList<Series> data, double temperature, int threads)
    : ILogDensity, IDisposable
{
    private readonly RolloutError squaredError = new(
        model,
        data,
        steps: 1,
        [.. RolloutBatch.Targets(model, data, steps: 1).SelectMany(stretch => stretch.Split(longest: 1))],
        threads);

    public int Dimension => model.ParameterCount;

    private double Values => (double)squaredError.Windows.Length * model.Shape.Variables;

    /// <summary>
    /// Sets γ to the precision of the weights' predictions, and λ to the rate that suits the weights best.
    /// </summary>
    public void StartPrecisions(double[] parameters)
    {
        double meanSquaredError = squaredError.Evaluate(parameters, new double[Dimension]) / Values;
        parameters[^2] = -Math.Log(meanSquaredError);
        double meanSize =
            TensorPrimitives.SumOfMagnitudes<double>(parameters.AsSpan(model.Weights)) / model.WeightCount;
        parameters[^1] = Math.Max(-Math.Log(meanSize), 0.1);
    }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        (double logPrecision, double logRate) = (position[^2], position[^1]);
        double precision = Math.Exp(logPrecision), misfit = precision * squaredError.Evaluate(position, gradient);
        TensorPrimitives.Multiply(gradient, -precision / 2 / temperature, gradient);
        double total = (Values * logPrecision - misfit) / 2 / temperature
            + Priors.Laplace(position[model.Weights], logRate, gradient[model.Weights], out double throughWeights)
            + Priors.Gamma(logPrecision, 1, 1, out double precisionSlope)
            + Priors.Gamma(logRate, 1, 1, out double rateSlope);
        gradient[^2] = (Values - misfit) / 2 / temperature + precisionSlope;
        gradient[^1] = throughWeights + rateSlope;
        for (int i = model.WeightCount; i < model.FirstNoiseParameter; i++)
        {
            total += Priors.Normal(position[i], 0, 1, out double slope);
            gradient[i] += slope;
        }

        return total;
    }

    public ILogDensity Fork(int threads) => new PaperPosterior(model, data, temperature, threads);

    public void Dispose() => squaredError.Dispose();
}
