using BayesianClosure.Dynamics;

namespace OwnModel;

/// <summary>Lorenz's convection model of 1963, of which we observe x and y. The stratification z is hidden.</summary>
internal static class Convection
{
    public const double Step = 0.02;
    private const double SteadyZ = 27;

    /// <summary>What we know: the equations of x and y, with z frozen at its value in steady convection.</summary>
    public static void Resolved(double time, ReadOnlySpan<double> state, Span<double> tendency)
    {
        tendency[0] = 10 * (state[1] - state[0]);
        tendency[1] = (28 - SteadyZ) * state[0] - state[1];
    }

    /// <summary>Runs the whole system from a random start, and records x and y once it is on its attractor.</summary>
    public static Trajectory Truth(int samples, int seed)
    {
        var random = new Random(seed);
        double[] state = [random.NextDouble(), random.NextDouble(), random.NextDouble()];
        double[,] record = new double[samples, 2];
        for (int sample = -2000; sample < samples; sample++)
        {
            state = RungeKutta(state, at =>
            {
                double[] tendency = new double[3];
                Resolved(0, at, tendency);
                tendency[1] -= at[0] * (at[2] - SteadyZ);
                tendency[2] = at[0] * at[1] - 8.0 / 3 * at[2];
                return tendency;
            });
            if (sample >= 0)
            {
                (record[sample, 0], record[sample, 1]) = (state[0], state[1]);
            }
        }

        return new Trajectory(record, Step, ["x", "y"]);
    }

    /// <summary>One step of our own model, with a closure's tendency held through it.</summary>
    public static double[] Advance(double[] state, double[] closure) => RungeKutta(state, at =>
    {
        double[] tendency = new double[2];
        Resolved(0, at, tendency);
        return Add(tendency, 1, closure);
    });

    private static double[] RungeKutta(double[] state, Func<double[], double[]> tendency)
    {
        double[] k1 = tendency(state), k2 = tendency(Add(state, Step / 2, k1));
        double[] k3 = tendency(Add(state, Step / 2, k2)), k4 = tendency(Add(state, Step, k3));
        return Add(Add(state, Step / 6, Add(k1, 1, k4)), Step / 3, Add(k2, 1, k3));
    }

    private static double[] Add(double[] first, double factor, double[] second) =>
        [.. first.Zip(second, (a, b) => a + factor * b)];
}
