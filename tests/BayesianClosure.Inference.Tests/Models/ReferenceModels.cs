using System.Text.Json;

namespace BayesianClosure.Inference.Tests.Models;

/// <summary>A density of bounded parameters, in the order in which posteriordb lists them.</summary>
internal abstract class ReferenceModel(Bounds[] limits, double[] guess) : ILogDensity
{
    public int Dimension => limits.Length;

    public Bounds[] Limits => limits;

    public double[] Guess => guess;

    public abstract double Evaluate(ReadOnlySpan<double> position, Span<double> gradient);

    /// <summary>Turns the sampled parameters into the reported ones, in place.</summary>
    public virtual void Report(Span<double> parameters)
    {
    }

    protected static T Read<T>(JsonElement data, string name) => data.GetProperty(name).Deserialize<T>()!;
}

/// <summary>Eight standardized effects, their mean and their scale.</summary>
internal sealed class EightSchools(JsonElement data)
    : ReferenceModel([.. new Bounds[9], Bounds.Positive], [.. new double[9], 1])
{
    private readonly double[] effects = Read<double[]>(data, "y"), errors = Read<double[]>(data, "sigma");

    public override double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        (double mean, double scale) = (position[8], position[9]);
        double sum = Priors.Normal(mean, 0, 5, out gradient[8]) - Math.Log(25 + (scale * scale));
        gradient[9] = -2 * scale / (25 + (scale * scale));
        for (int j = 0; j < 8; j++)
        {
            sum += Priors.Normal(position[j], 0, 1, out gradient[j])
                + Priors.Normal(mean + (scale * position[j]), effects[j], errors[j], out double slope);
            gradient[j] += slope * scale;
            gradient[8] += slope;
            gradient[9] += slope * position[j];
        }

        return sum;
    }

    public override void Report(Span<double> parameters)
    {
        for (int j = 0; j < 8; j++)
        {
            parameters[j] = parameters[8] + (parameters[9] * parameters[j]);
        }
    }
}

/// <summary>An intercept, five lag coefficients and the noise.</summary>
internal sealed class Autoregression(JsonElement data)
    : ReferenceModel([.. new Bounds[6], Bounds.Positive], [.. new double[6], 1])
{
    private const int Lags = 5;

    private readonly double[] series = Read<double[]>(data, "y");

    public override double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double noise = position[6];
        double sum = -Math.Log(6.25 + (noise * noise)) - ((series.Length - Lags) * Math.Log(noise));
        gradient[6] = -2 * noise / (6.25 + (noise * noise));
        for (int k = 0; k <= Lags; k++)
        {
            sum += Priors.Normal(position[k], 0, 10, out gradient[k]);
        }

        for (int t = Lags; t < series.Length; t++)
        {
            double residual = series[t] - position[0];
            for (int k = 1; k <= Lags; k++)
            {
                residual -= position[k] * series[t - k];
            }

            double pull = residual / (noise * noise);
            sum -= pull * residual / 2;
            gradient[0] += pull;
            gradient[6] += ((pull * residual) - 1) / noise;
            for (int k = 1; k <= Lags; k++)
            {
                gradient[k] += pull * series[t - k];
            }
        }

        return sum;
    }
}

/// <summary>GARCH(1, 1). The last parameter is β's share of 1 − α₁, which gives it fixed bounds.</summary>
internal sealed class Garch(JsonElement data)
    : ReferenceModel([Bounds.None, Bounds.Positive, Bounds.Between(0, 1), Bounds.Between(0, 1)], [0, 1, 0.5, 0.5])
{
    private readonly double[] series = Read<double[]>(data, "y");
    private readonly double firstScale = Read<double>(data, "sigma1");

    public override double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        Dual mean = Dual.Parameter(position, 0), floor = Dual.Parameter(position, 1);
        Dual alpha = Dual.Parameter(position, 2), beta = Dual.Parameter(position, 3) * (1 - alpha);
        Dual sum = Dual.Log(1 - alpha), variance = firstScale * firstScale;
        foreach (double value in series)
        {
            Dual residual = value - mean;
            sum += Dual.LogNormal(residual, variance);
            variance = floor + (alpha * residual * residual) + (beta * variance);
        }

        return sum.Unpack(gradient);
    }

    public override void Report(Span<double> parameters) => parameters[3] *= 1 - parameters[2];
}

/// <summary>Four rates, two initial populations and two noise levels. The guess is the priors' centres.</summary>
internal sealed class LotkaVolterra(JsonElement data)
    : ReferenceModel([.. Enumerable.Repeat(Bounds.Positive, 8)], [1, 0.05, 1, 0.05, 10, 10, 0.37, 0.37])
{
    private const int StepsAYear = 4;

    private readonly double[][] counts = [Read<double[]>(data, "y_init"), .. Read<double[][]>(data, "y")];

    public override double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        Span<Dual> p = stackalloc Dual[8];
        Dual sum = 0;
        for (int i = 0; i < 8; i++)
        {
            p[i] = Dual.Parameter(position, i);
            Dual log = Dual.Log(p[i]);
            sum += i switch
            {
                0 or 2 => Dual.LogNormal(p[i] - 1, 0.25),
                1 or 3 => Dual.LogNormal(p[i] - 0.05, 0.0025),
                _ => Dual.LogNormal(log - (i < 6 ? Math.Log(10) : -1), 1) - log,
            };
        }

        (Dual hares, Dual lynxes) = (p[4], p[5]);
        foreach (double[] count in counts)
        {
            sum += Dual.LogNormal(Dual.Log(hares) - Math.Log(count[0]), p[6] * p[6])
                + Dual.LogNormal(Dual.Log(lynxes) - Math.Log(count[1]), p[7] * p[7]);
            for (int step = 0; step < StepsAYear; step++)
            {
                RungeKuttaStep(p, ref hares, ref lynxes);
            }
        }

        return sum.Unpack(gradient);
    }

    private static void RungeKuttaStep(ReadOnlySpan<Dual> rates, ref Dual hares, ref Dual lynxes)
    {
        ReadOnlySpan<double> weights = [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6], nextNodes = [0.5, 0.5, 1, 0];
        Dual firstU = hares, firstV = lynxes, u = hares, v = lynxes;
        for (int stage = 0; stage < 4; stage++)
        {
            Dual du = 1.0 / StepsAYear * ((rates[0] - (rates[1] * v)) * u);
            Dual dv = 1.0 / StepsAYear * (((rates[3] * u) - rates[2]) * v);
            hares += weights[stage] * du;
            lynxes += weights[stage] * dv;
            u = firstU + (nextNodes[stage] * du);
            v = firstV + (nextNodes[stage] * dv);
        }
    }
}
