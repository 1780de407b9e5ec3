using BayesianClosure.Dynamics;
using BayesianClosure.Surrogates;
using static TorchSharp.torch;

namespace BayesianClosure.Rewrite;

/// <summary>The built-in closures in TorchSharp, as functions from [input, lane] to [variable, lane].</summary>
internal static class ClosureRewrite
{
    /// <param name="closure">The closure.</param>
    /// <param name="shape">Its inputs and outputs.</param>
    /// <param name="weights">[1, weight], or for a network that sites share, also [lane, weight].</param>
    public static Func<Tensor, Tensor> Of(IClosure closure, ClosureShape shape, Tensor weights) => closure switch
    {
        PolynomialClosure polynomial => Polynomial(polynomial.Degree, shape, weights),
        MlpClosure { Layout: NetworkLayout.PerSite } mlp => PerSite(mlp, shape, weights),
        MlpClosure mlp when mlp.Layout == NetworkLayout.SharedBySites
            || (mlp.Layout == NetworkLayout.Automatic && shape.IsRing) => Shared(mlp, shape, weights),
        MlpClosure mlp => AllToAll(mlp, shape, weights),
        _ => throw new NotSupportedException($"The closure '{closure.Name}' has no rewrite."),
    };

    private static Func<Tensor, Tensor> Shared(MlpClosure mlp, ClosureShape shape, Tensor weights)
    {
        (Tensor rows, long features) = FeatureRows(mlp, shape);
        Func<Tensor, Tensor> network = Network(mlp, features, outputs: 1, weights);
        long sites = shape.Variables;
        if (weights.shape[0] == 1)
        {
            return inputs => network(inputs.index_select(0, rows).view(features, -1).t()).view(sites, -1);
        }

        return inputs => network(inputs.index_select(0, rows).view(features, sites, -1).permute(2, 1, 0).contiguous())
            .view(-1, sites).t().contiguous();
    }

    private static Func<Tensor, Tensor> PerSite(MlpClosure mlp, ClosureShape shape, Tensor weights)
    {
        (Tensor rows, long features) = FeatureRows(mlp, shape);
        long sites = shape.Variables;
        Func<Tensor, Tensor> networks = Network(mlp, features, outputs: 1, weights.view(sites, -1));
        return inputs =>
            networks(inputs.index_select(0, rows).view(features, sites, -1).permute(1, 2, 0)).view(sites, -1);
    }

    private static Func<Tensor, Tensor> AllToAll(MlpClosure mlp, ClosureShape shape, Tensor weights)
    {
        long products = mlp.InputsModulate ? (long)shape.KnownInputs * shape.Variables : 0;
        long features = shape.Inputs + products, linear = features * shape.Variables;
        Tensor[] parts = weights.split([weights.shape[1] - linear, linear], dim: 1);
        Func<Tensor, Tensor> network = Network(mlp, features, shape.Variables, parts[0]);
        Tensor map = parts[1].view(features, shape.Variables);
        return inputs =>
        {
            Tensor present = inputs.narrow(0, 0, shape.Variables);
            Tensor known = inputs.narrow(0, shape.Lags * shape.Variables, shape.KnownInputs);
            Tensor x = (products > 0 ? cat([inputs, (known.unsqueeze(1) * present).flatten(0, 1)]) : inputs).t();
            return (network(x) + x.mm(map)).t();
        };
    }

    /// <summary>
    /// One network on [case, feature], or a network for each row of weights on [network, case, feature].
    /// </summary>
    private static Func<Tensor, Tensor> Network(MlpClosure mlp, long features, long outputs, Tensor weights)
    {
        long[] widths = [features, .. mlp.Hidden.Select(units => (long)units), outputs];
        long networks = weights.shape[0];
        Tensor[] parts = weights.split(
            [.. widths.Zip(widths[1..]).SelectMany(layer => new[] { layer.First * layer.Second, layer.Second })],
            dim: 1);
        var layers = new List<Func<Tensor, Tensor>>();
        for (int layer = 0; layer <= mlp.Hidden.Count; layer++)
        {
            (long from, long to) = (widths[layer], widths[layer + 1]);
            Tensor matrix = (layer < mlp.Hidden.Count
                ? parts[2 * layer].view(networks, from, to)
                : parts[2 * layer].view(networks, to, from).transpose(1, 2)).contiguous();
            Tensor bias = parts[2 * layer + 1].view(networks, 1, to).contiguous();
            if (networks == 1)
            {
                (matrix, bias) = (matrix.squeeze(0), bias.view(to));
            }

            layers.Add(networks == 1 ? x => bias.addmm(x, matrix) : x => x.bmm(matrix).add_(bias));
        }

        return x => layers[^1](layers[..^1].Aggregate(x, (hidden, layer) => layer(hidden).tanh_()));
    }

    /// <summary>The input row of each feature of each site, [feature, site].</summary>
    private static (Tensor Rows, long Features) FeatureRows(MlpClosure mlp, ClosureShape shape)
    {
        int sites = shape.Variables;
        Tensor own = arange((long)shape.Lags * sites).view(shape.Lags, sites);
        Tensor seen = mlp.NeighboursHaveHistory ? own : own.narrow(0, 0, 1);
        List<Tensor> rows = [own];
        for (int distance = 1; distance <= mlp.Neighbours && 2 * distance < sites; distance++)
        {
            rows.AddRange([seen.roll(distance, 1), seen.roll(-distance, 1)]);
        }

        rows.Add(arange((long)shape.Lags * sites, (long)shape.Inputs).unsqueeze(1).repeat(1, sites));
        Tensor all = cat(rows);
        return (all.flatten(), all.shape[0]);
    }

    private static Func<Tensor, Tensor> Polynomial(int degree, ClosureShape shape, Tensor weights) => inputs =>
    {
        Tensor coefficients = weights.view(shape.IsRing ? 1 : shape.Variables, -1, 1);
        Tensor[] lagged = inputs.narrow(0, 0, shape.Lags * shape.Variables).chunk(shape.Lags);
        Tensor[] terms =
        [
            ones_like(lagged[0]),
            .. lagged.SelectMany(x => Enumerable.Range(1, degree).Select(power => x.pow(power))),
            .. Enumerable.Range(shape.Lags * shape.Variables, shape.KnownInputs)
                .Select(row => inputs[row].expand_as(lagged[0])),
        ];
        return (coefficients * stack(terms, dim: 1)).sum(1);
    };
}
