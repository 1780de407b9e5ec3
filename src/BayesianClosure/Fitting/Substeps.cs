using System.Numerics.Tensors;
using BayesianClosure.Dynamics.Vectors;

namespace BayesianClosure;

/// <summary>Cuts a coarse sampling interval into RK4 steps short enough for the physics.</summary>
internal static class Substeps
{
    private const int Most = 64;

    /// <summary>The truncation error that is allowed, as a share of the missing tendency.</summary>
    private const double Tolerance = 0.01;

    public static int Choose(FitJob job)
    {
        for (int substeps = 1; job.Physics is not null && substeps <= Most; substeps *= 2)
        {
            (double[] coarse, double[] fine) = (Step(job, substeps), Step(job, 2 * substeps));
            if (TensorPrimitives.Distance<double>(coarse, fine) < Tolerance * Math.Sqrt(fine.Length))
            {
                return substeps;
            }
        }

        // Physics that never settles is wrong or discontinuous, and more steps would only make the fit slow.
        return 1;
    }

    /// <summary>Steps typical states by one sample, and returns them in units of what is missing in a step.</summary>
    private static double[] Step(FitJob job, int substeps)
    {
        var model = new ClosedModel
        {
            Physics = job.Physics,
            Closure = new PolynomialClosure(),
            Lags = [0],
            Scaling = job.Survey.Scaling,
            Step = job.Data.Step,
            Substeps = substeps,
        };
        using var rollout = new Rollout(model, job.Survey.TypicalStates.Count, tapedSteps: 0);
        rollout.SetParameters(new double[model.ParameterCount]);
        foreach ((int lane, (double time, double[] state)) in job.Survey.TypicalStates.Index())
        {
            rollout.Physics.SetStartTime(lane, time);
            Lane.Write(state, lane, rollout.Lanes, rollout.States[0]);
        }

        new HeldClosureStep(rollout).Advance(0, new double[rollout.Size]);
        double[] units = Lane.Repeat(
            model.Scaling.Tendencies.Select(scale => scale.Spread * model.Step), rollout.Lanes);
        TensorPrimitives.Divide(rollout.States[1], units, units);
        return units;
    }
}
