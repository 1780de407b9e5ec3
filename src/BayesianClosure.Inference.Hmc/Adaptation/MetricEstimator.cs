using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace BayesianClosure.Inference.Hmc;

/// <summary>
/// Estimates the covariance Σ under which draws and gradients look most like a standard normal's: the solution of
/// Σ cov(gradients) Σ = cov(draws). For a Gaussian that is exact long before the draws have covered it.
/// </summary>
internal sealed class MetricEstimator(int dimension, bool isDense)
{
    // Limits the harm of a window spent where the density is nearly linear.
    private const double MaxChange = 100;

    private readonly RunningMoments draws = new(dimension, isDense), gradients = new(dimension, isDense);
    private readonly double[] scales = [.. Enumerable.Repeat(1.0, dimension)];

    public void Add(PhasePoint point)
    {
        draws.Add(point.Position);
        gradients.Add(point.Gradient);
    }

    /// <summary>Ends a window, writes the new metric, and tells whether it makes the old step size useless.</summary>
    public bool Update(Whitening whitening)
    {
        bool hasChangedMuch = UpdateScales() || isDense;
        (isDense ? DenseFactor() : scales)?.CopyTo(whitening.Factor, 0);
        draws.Clear();
        gradients.Clear();
        return hasChangedMuch;
    }

    public void Exchange(StateExchange state)
    {
        draws.Exchange(state);
        gradients.Exchange(state);
        state.Values(scales);
    }

    private bool UpdateScales()
    {
        bool hasChangedMuch = false;
        for (int i = 0; i < dimension; i++)
        {
            double spread = Math.Sqrt(draws.Variance(i)), pull = Math.Sqrt(gradients.Variance(i));
            double change = (pull > 0 ? Math.Sqrt(spread / pull) : spread) / scales[i];
            if (change > 0)
            {
                scales[i] *= Math.Clamp(change, 1 / MaxChange, MaxChange);
                hasChangedMuch |= change is < 0.5 or > 2;
            }
        }

        return hasChangedMuch;
    }

    /// <summary>Returns the rows of a factor of Σ, or null if rounding or overflow leaves none.</summary>
    private double[]? DenseFactor()
    {
        // Adding the same ridge to both scaled covariances pulls Σ to its diagonal while draws are few.
        double ridge = 1e-8 + (0.1 * Math.Pow((double)dimension / draws.Count, 2));
        Matrix<double> spread = Ridged((i, j) => draws.Covariance(i, j) / (scales[i] * scales[j]));
        Matrix<double> pull = Ridged((i, j) => gradients.Covariance(i, j) * (scales[i] * scales[j]));
        if (!(spread.Trace() + pull.Trace() < 1e13 * ridge))
        {
            return null;
        }

        // With pull = R Rᵀ and Rᵀ spread R = V Λ Vᵀ, Σ = R⁻ᵀ V Λ^½ Vᵀ R⁻¹, whose factor is spread R V Λ^−¾.
        Matrix<double> root = pull.Cholesky().Factor, mixed = spread * root;
        Evd<double> eigen = root.TransposeThisAndMultiply(mixed).Evd(Symmetricity.Symmetric);
        Matrix<double> factor = mixed * eigen.EigenVectors;
        double[] powers = [.. eigen.EigenValues.Select(value => Math.Pow(value.Real, -0.75))];
        factor.MapIndexedInplace((i, j, value) => scales[i] * value * powers[j]);
        return factor.ForAll(double.IsFinite) ? factor.ToRowMajorArray() : null;

        Matrix<double> Ridged(Func<int, int, double> entry) =>
            Matrix<double>.Build.Dense(dimension, dimension, (i, j) => entry(i, j) + (i == j ? ridge : 0));
    }
}
