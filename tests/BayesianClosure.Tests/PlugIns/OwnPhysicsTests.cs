using static BayesianClosure.Tests.PlugIns.Systems;

namespace BayesianClosure.Tests.PlugIns;

public class OwnPhysicsTests
{
    private readonly Trajectory observed = Swinging(samples: 2000, seed: 1);
    private readonly FitOptions options = Quick;

    [Fact]
    public void A_tendency_alone_is_enough_to_learn_the_friction_and_forecast()
    {
        IResolvedModel physics = ResolvedModel.From(dimension: 2, (time, x, dxdt) =>
        {
            dxdt[0] = x[1];
            dxdt[1] = -Math.Sin(x[0]);
        });
        ClosureModel model = ClosureModel.Fit(observed, physics, options);
        EnsembleForecast forecast = model.Forecast(observed, steps: 50, members: 32);

        Friction(model).Should().BeApproximately(-2, 0.8);
        forecast.FailedMembers.Should().Be(0);
        forecast.Mean()[0, 0].Should().BeApproximately(observed[1999, 0] + Step * observed[1999, 1], 0.03);
    }

    [Fact]
    public void A_right_adjoint_passes_the_check_and_gives_the_same_fit()
    {
        IResolvedModel physics = ResolvedModel.From(dimension: 2, Swing, (time, x, dxdtAdjoint, xAdjoint) =>
        {
            xAdjoint[0] = -Math.Cos(x[0]) * dxdtAdjoint[1];
            xAdjoint[1] = dxdtAdjoint[0];
        });
        GradientCheck check = GradientCheck.Of(physics, state: [0.7, -0.2]);

        check.Passed.Should().BeTrue(check.Worst);
        FitOptions brief =
            options with { Recipe = new FilterRecipe { Iterations = 30, SpreadFactor = 1, Shrinkage = 1 } };
        Friction(ClosureModel.Fit(observed, physics, brief))
            .Should().BeApproximately(Friction(ClosureModel.Fit(observed, Pendulum, brief)), 1e-3);
    }

    [Fact]
    public void A_wrong_adjoint_fails_the_check_which_names_the_variable()
    {
        IResolvedModel physics = ResolvedModel.From(dimension: 2, Swing, (time, x, dxdtAdjoint, xAdjoint) =>
        {
            xAdjoint[0] = -dxdtAdjoint[1];
            xAdjoint[1] = dxdtAdjoint[0];
        });

        GradientCheck check = GradientCheck.Of(physics, state: [0.7, -0.2]);

        check.Passed.Should().BeFalse();
        check.Worst.Should().StartWith("variable 0");
    }

    [Fact]
    public void Without_physics_the_whole_tendency_is_learned()
    {
        ClosureModel model = ClosureModel.Fit(observed, physics: null, options);

        var results = model.Verify([Swinging(2000, seed: 2)], new() { Leads = [10], MaxStarts = 100 });

        results["model"].Overall[0].Crps.High.Should().BeLessThan(results["persistence"].Overall[0].Crps.Low)
            .And.BeLessThan(results["climatology"].Overall[0].Crps.Low);
    }

    [Fact]
    public void Several_trajectories_fit_together()
    {
        Trajectory[] runs = [.. Enumerable.Range(10, 16).Select(seed => Swinging(samples: 125, seed))];

        ClosureModel model = ClosureModel.Fit(runs, Pendulum, options);

        model.Report.Samples.Should().Be(2000);
        Friction(model).Should().BeApproximately(-2, 0.8);

        // Runs joined end to end would jump in angle at each seam, which only a large forcing could explain.
        model.Report.Estimates["forcing_sd[angle]"].Should().BeLessThan(0.1);
    }

    [Fact]
    public void Missing_values_and_a_gap_are_passed_over()
    {
        double[] values = Swinging(samples: 2000, seed: 1, missing: 0.2).Values.ToArray();
        values.AsSpan(1000, 200).Fill(double.NaN);

        ClosureModel model =
            ClosureModel.Fit(new Trajectory(values, 2, observed.Time, observed.Names), Pendulum, options);

        Friction(model).Should().BeApproximately(-2, 0.8);
    }

    [Fact]
    public void A_loaded_model_forecasts_with_the_same_physics_and_no_other()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("pendulum.bcm");
        IResolvedModel physics = Pendulum;
        ClosureModel model = ClosureModel.Fit(observed.Slice(0, 300), physics, options);

        model.Save(path);
        ClosureModel loaded = ClosureModel.Load(path, physics);

        loaded.Forecast(observed, 20).Mean().Values.ToArray()
            .Should().Equal(model.Forecast(observed, 20).Mean().Values.ToArray());
        FluentActions.Invoking(() => ClosureModel.Load(path).Forecast(observed, 20))
            .Should().Throw<ArgumentException>().WithMessage("*pass that physics*");
        FluentActions.Invoking(() => ClosureModel.Load(path, ResolvedModel.From(2, (_, x, dxdt) => dxdt[0] = x[1])))
            .Should().Throw<ArgumentException>().WithMessage("*physics differs*");
    }

    [Fact]
    public void A_host_loop_restarts_bit_for_bit_from_a_file_loaded_without_physics()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("pendulum.bcm");
        ClosureModel.Fit(observed.Slice(0, 300), Pendulum, options with { Lags = [0, 3] }).Save(path);
        double[] x = [0.5, 0], tendency = new double[2];

        ClosureModel model = ClosureModel.Load(path);
        using OnlineClosure member = model.CreateMember(seed: 7);
        for (int step = 0; step < 100; step++)
        {
            member.Advance(x, tendency);
            StepHost(x, tendency, model.Step);
        }

        byte[] saved = member.SaveState();
        using OnlineClosure restarted = model.CreateMember(seed: 0);
        restarted.RestoreState(saved);

        double[] Continue(OnlineClosure closure, double[] state)
        {
            for (int step = 0; step < 100; step++)
            {
                closure.Advance(state, tendency);
                StepHost(state, tendency, model.Step);
            }

            return state;
        }

        Continue(restarted, [.. x]).Should().Equal(Continue(member, [.. x])).And.NotEqual(x);
    }

    private static void StepHost(double[] x, double[] closure, double step)
    {
        x[1] += step * (closure[1] - Math.Sin(x[0]));
        x[0] += step * (closure[0] + x[1]);
    }
}
