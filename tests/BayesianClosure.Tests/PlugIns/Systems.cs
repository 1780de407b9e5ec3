using MathNet.Numerics.Distributions;

namespace BayesianClosure.Tests.PlugIns;

/// <summary>
/// Small systems whose missing terms are known. Like all in this folder, they use the public API alone.
/// </summary>
internal static class Systems
{
    public const double Step = 0.1;

    public static FitOptions Quick { get; } = new()
    {
        Lags = [0],
        SamplePosterior = false,
        Recipe = new FilterRecipe { Iterations = 400, LearningRate = 0.04, SpreadFactor = 1, Shrinkage = 1 },
    };

    /// <summary>A pendulum without friction.</summary>
    public static IResolvedModel Pendulum { get; } = ResolvedModel.From(dimension: 2, Swing);

    /// <summary>A pendulum with random kicks and a friction of 2 times its speed, observed with noise.</summary>
    public static Trajectory Swinging(int samples, int seed, double missing = 0)
    {
        var kick = new Normal(0, 1, new Random(seed));
        double[,] values = new double[samples, 2];
        double angle = 0.5, speed = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            (values[sample, 0], values[sample, 1]) = (angle, speed);
            double push = kick.Sample();
            for (int part = 0; part < 100; part++)
            {
                speed += Step / 100 * (push - Math.Sin(angle) - 2 * speed);
                angle += Step / 100 * speed;
            }
        }

        return new Trajectory(values, Step, ["angle", "speed"]).Observe(noise: 0.02, seed, missing: missing);
    }

    /// <summary>A level that keeps 70% of itself, and gains the rain and a cycle of 12 steps.</summary>
    public static Trajectory Reservoir(int samples, int seed)
    {
        var normal = new Normal(0, 1, new Random(seed));
        double[,] values = new double[samples, 2];
        double level = 0;
        for (int month = 0; month < samples; month++)
        {
            (values[month, 0], values[month, 1]) = (level, normal.Sample());
            level = 0.7 * level + values[month, 1] + Season(month) + 0.1 * normal.Sample();
        }

        return new(values, step: 1, ["level", "rain"]);
    }

    public static double Season(double month) => 0.8 * Math.Sin(2 * Math.PI * month / 12);

    /// <summary>
    /// The slope of the speed's closure against the speed, whose truth is −2. A stronger friction under a forcing with
    /// more memory gives the same motion, so the slope is discounted by that memory.
    /// </summary>
    public static double Friction(ClosureModel model)
    {
        var probe = new Trajectory(new[,] { { 0, -0.2 }, { 0, 0.2 } }, Step, ["angle", "speed"]);
        Trajectory closure = model.EvaluateClosure(probe).Mean();
        return (closure[1, 1] - closure[0, 1]) / 0.4 * (1 - model.Report.Estimates["forcing_memory[speed]"]);
    }

    public static void Swing(double time, ReadOnlySpan<double> x, Span<double> dxdt)
    {
        dxdt[0] = x[1];
        dxdt[1] = -Math.Sin(x[0]);
    }
}
