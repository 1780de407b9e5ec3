using System.Globalization;

namespace BayesianClosure;

/// <summary>What can be read off the data and the physics before any training: the scales, and the symmetry.</summary>
internal sealed class DataSurvey
{
    private readonly TrainingData data;

    public DataSurvey(TrainingData data, IResolvedModel? physics, bool? isRing)
    {
        this.data = data;
        TypicalStates = [.. Typical(count: 16)];
        if (physics is not null)
        {
            CheckPhysics(physics);
            PhysicsProbe = PhysicsProbe.Of(physics, TypicalStates[0].Time, TypicalStates[0].State);
        }

        IsRing = isRing ?? (physics is not null && LooksLikeRing(physics));
        Rates[] rates = [.. from each in data.Series where each.Length > 1 select new Rates(each.States, physics)];
        Increments[] Less(double share) => Increments.Of(data, [.. rates.Select(each => each.Less(share))], IsRing);
        Missing = Less(share: 1);
        Scale[] states = [.. data.States.Select(variable => new Scale(variable.Mean, variable.StandardDeviation))];
        if (IsRing)
        {
            Array.Fill(states, new(states.Average(scale => scale.Centre), states.Average(scale => scale.Spread)));
        }

        // Where the physics is all but exact, a floor keeps the scale of what is missing above zero.
        Scale[] tendencies =
            [
                .. Missing.Zip(
                    states,
                    (each, state) => new Scale(each.Mean, Math.Max(each.Signal, 1e-7 * state.Spread / data.Step))),
            ];
        Scaling = new(states, tendencies, data.InputScales);
        if (physics is not null)
        {
            CheckAgreement(Missing, Less(share: 0), Less(share: -1));
        }
    }

    public bool IsRing { get; }

    public Scaling Scaling { get; }

    /// <summary>What the physics leaves unexplained of each variable.</summary>
    public Increments[] Missing { get; }

    public PhysicsProbe? PhysicsProbe { get; }

    /// <summary>States from all over the record, with the mean in place of a missing value.</summary>
    public IReadOnlyList<(double Time, double[] State)> TypicalStates { get; }

    public List<string> Warnings { get; } = [];

    private IEnumerable<(double, double[])> Typical(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Trajectory record = data.Series[i % data.Series.Count].States;
            int sample = (int)((i + 0.5) / count * record.Length);
            yield return (
                record.Time[sample],
                [.. record[sample].ToArray().Select((value, k) => double.IsNaN(value) ? data.States[k].Mean : value)]);
        }
    }

    private void CheckPhysics(IResolvedModel model)
    {
        Require.That(
            model.Dimension == data.States.Count,
            $"The physics has {model.Dimension} variables, but the record has {data.States.Count}: "
            + $"{string.Join(", ", data.Variables.States)}. Select the physics' variables, in its order.");
        foreach (PhysicalParameter parameter in model.Parameters)
        {
            Require.Finite(parameter.Mean, $"The prior mean of '{parameter.Name}'");
            Require.Positive(parameter.StandardDeviation, $"The prior standard deviation of '{parameter.Name}'");
        }

        foreach ((double time, double[] state) in TypicalStates)
        {
            int bad = Array.FindIndex(PhysicsProbe.TendencyOf(model, time, state), value => !double.IsFinite(value));
            Require.That(
                bad < 0,
                $"The physics gives '{data.Variables.States[bad]}' no finite tendency for the state observed at time "
                + $"{time}. Make it finite for every state near the observations.");
        }

        // A kink can spoil the differences at one state, so only a failure at two counts.
        GradientCheck[] checks =
            [.. TypicalStates.Take(2).Select(near => GradientCheck.Of(model, near.State, near.Time))];
        if (checks.All(check => !check.Passed))
        {
            Warnings.Add(
                $"The physics' adjoint disagrees with its tendency ({checks[0].Worst}). Correct it, or leave it out.");
        }
    }

    /// <summary>Regresses the observed rates r on the physics f, from the variances of r − f, r and r + f.</summary>
    private void CheckAgreement(Increments[] less, Increments[] alone, Increments[] plus)
    {
        double Variance(Increments[] rates) =>
            rates.Zip(alone, (rate, unit) => Math.Pow(rate.Signal / unit.Signal, 2)).Average();
        double covariance = (Variance(plus) - Variance(less)) / 4;
        double physicsVariance = (Variance(plus) + Variance(less)) / 2 - 1;
        double slope = covariance / physicsVariance;
        if (slope * covariance > 0.5 && slope is > 0 and (< 0.6 or > 1.6))
        {
            Warnings.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"The record changes {slope:G2} times as fast as the physics says. Check that the step, "
                + $"{data.Step:G6}, is in the physics' time units: about {slope * data.Step:G2} would suit it."));
        }
        else if (Variance(less) > 1.7)
        {
            Warnings.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"The physics explains the changes in the record worse than no physics would. Unless it lacks a large "
                + $"term, check that the variables are in its order and its units, and that the step, {data.Step:G6}, "
                + $"is in its time units."));
        }
    }

    /// <summary>
    /// A ring's physics couples its sites and commutes with a rotation, and its sites have like statistics.
    /// </summary>
    private bool LooksLikeRing(IResolvedModel model)
    {
        static double[] Rotate(double[] values) => [values[^1], .. values[..^1]];
        double spread = data.States.Average(site => site.StandardDeviation);
        double centre = data.States.Average(site => site.Mean);
        bool sitesAreAlike = data.States.All(
            site => Math.Abs(site.Mean - centre) < spread && Math.Abs(Math.Log(site.StandardDeviation / spread)) < 0.5);
        return model.Dimension >= 4 && sitesAreAlike && TypicalStates.All(typical =>
        {
            (double time, double[] state) = typical;
            double[] tendency = PhysicsProbe.TendencyOf(model, time, state);
            double[] nudged = PhysicsProbe.TendencyOf(model, time, [state[0] + spread, .. state[1..]]);
            return !tendency.AsSpan(1).SequenceEqual(nudged.AsSpan(1))
                && PhysicsProbe.AreClose(Rotate(tendency), PhysicsProbe.TendencyOf(model, time, Rotate(state)));
        });
    }
}
