namespace BayesianClosure;

/// <summary>Names a model's parameters, and turns them from the sampler's units into the user's.</summary>
internal sealed class NaturalParameters(ClosedModel model, Variables variables, FittedParameters fitted)
{
    /// <summary>The names of the sampled parameters.</summary>
    public IReadOnlyList<string> SampledNames()
    {
        string[] names =
        [
            .. model.Blocks.SelectMany(
                block =>
                    Enumerable.Range(1, block.Count).Select(i => block.Count > 1 ? $"{block.Name}[{i}]" : block.Name)),
            .. OtherNames(),
        ];
        return
        [
            .. fitted.Coordinates.Select(index => names[index]),
            .. fitted.Directions.Select((_, i) => $"direction[{i + 1}]"),
        ];
    }

    /// <summary>The draws of the sampled parameters.</summary>
    public Posterior? SampledDraws()
    {
        double[] parameters = new double[model.ParameterCount];
        return fitted.Posterior?.Map(fitted.Posterior.Dimension, (draw, natural) =>
        {
            draw.CopyTo(natural);
            fitted.Expand(draw, parameters);
            double[] others = Others(parameters);
            others.CopyTo(natural[(fitted.Coordinates.Length - others.Length)..]);
        });
    }

    /// <summary>
    /// The diagnostics. Where all weights were sampled, their symmetries keep chains from ever agreeing on them, so the
    /// closure's outputs at fixed inputs stand in for them.
    /// </summary>
    public PosteriorSummary? Summarize()
    {
        if (fitted.Posterior is null || fitted.Coordinates.Length < model.ParameterCount
            || model.Blocks.All(block => block.IsOutput))
        {
            return SampledDraws()?.Summarize(SampledNames());
        }

        const int Probes = 4;
        ClosureShape shape = model.Shape;
        var random = new RandomStream(0);
        double[] state =
            [.. Enumerable.Range(0, shape.Variables * Probes).Select(_ => 1.5 * random.NextDouble() - 0.5)];
        double[] inputs =
            [.. Enumerable.Repeat(state, shape.Lags).SelectMany(lag => lag), .. new double[shape.KnownInputs * Probes]];
        string[] names =
        [
            .. state.Select((_, i) => $"closure[{variables.States[i / Probes]},{i % Probes + 1}]"), .. OtherNames(),
        ];
        using IClosureEvaluator evaluator = model.Closure.CreateEvaluator(shape, Probes, slots: 0);
        return fitted.Posterior.Map(names.Length, (draw, values) =>
        {
            evaluator.SetWeights(draw[model.Weights]);
            evaluator.Forward(0, inputs, values[..state.Length]);
            Others(draw).CopyTo(values[state.Length..]);
        }).Summarize(names);
    }

    /// <summary>The names of the physical and the noise parameters.</summary>
    public IEnumerable<string> OtherNames()
    {
        IEnumerable<string> physical = model.PhysicalPriors.Select(parameter => parameter.Name);
        if (model.Scheme == Scheme.DelayStencil)
        {
            return [.. physical, "noise_precision", "prior_rate"];
        }

        string[] kinds =
        [
            "observation_noise",
            "forcing_sd",
            "forcing_memory",
            .. model.Lags[..model.Noise.Slopes].Select(lag => $"forcing_slope_lag{lag}"),
        ];
        return
        [
            .. physical,
            .. kinds.SelectMany(
                kind => model.Noise.Groups == 1 ? [kind] : variables.States.Select(name => $"{kind}[{name}]")),
        ];
    }

    /// <summary>The values that go with <see cref="OtherNames"/>.</summary>
    public double[] Others(ReadOnlySpan<double> parameters)
    {
        double[] values = [.. model.PhysicalValues(parameters), .. parameters[model.FirstNoiseParameter..]];
        if (model.Scheme == Scheme.DelayStencil)
        {
            (values[^2], values[^1]) = (Math.Exp(values[^2]), Math.Exp(values[^1]));
            return values;
        }

        NoiseLayout noise = model.Noise;
        for (int group = 0; group < noise.Groups; group++)
        {
            values[noise.ObservationNoiseIndex(group) - model.WeightCount] = noise.ObservationNoise(parameters, group);
            values[noise.KickIndex(group) - model.WeightCount] = noise.ForcingSpread(parameters, group);
            values[noise.MemoryIndex(group) - model.WeightCount] = noise.Memory(parameters, group);
        }

        return values;
    }
}
