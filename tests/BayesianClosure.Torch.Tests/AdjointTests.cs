using static BayesianClosure.TorchTests.Examples;

namespace BayesianClosure.TorchTests;

/// <summary>The hand-written adjoints of the closures and the physics, against float64 autograd.</summary>
public class AdjointTests
{
    public static TheoryData<NetworkLayout, int, int> LayoutsWidthsAndLanes()
    {
        var cases = new TheoryData<NetworkLayout, int, int>();
        foreach (NetworkLayout layout in Enum.GetValues<NetworkLayout>())
        {
            foreach ((int bits, int lanes) in new[] { (512, 1), (512, 16), (512, 37), (256, 19), (128, 7) })
            {
                cases.Add(layout, bits, lanes);
            }
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(LayoutsWidthsAndLanes))]
    public void The_network_agrees_with_autograd(NetworkLayout layout, int bits, int lanes)
    {
        var network = new MlpClosure { Layout = layout, InputsModulate = false, VectorBits = bits };
        var shape = new ClosureShape(Sites, Lags: 3, KnownInputs: 2, IsRing: true);

        Check(network with { Hidden = [16, 16], Neighbours = 1, NeighboursHaveHistory = false }, shape, lanes, Float32);
        Check(
            network with { Hidden = [7, 33, 5], Neighbours = 2, NeighboursHaveHistory = true }, shape, lanes, Float32);
        Check(network with { Hidden = [128, 70], Neighbours = 0, InputsModulate = true }, shape, lanes, Float32);
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 5)]
    public void The_polynomial_agrees_with_autograd(bool isRing, int degree) =>
        Check(
            new PolynomialClosure { Degree = degree }, new(Sites, Lags: 2, KnownInputs: 2, isRing), lanes: 11, Float64);

    [Theory]
    [InlineData(4, 1)]
    [InlineData(5, 6)]
    [InlineData(9, 16)]
    public void Lorenz96_agrees_with_autograd(int sites, int lanes)
    {
        using DisposeScope scope = NewDisposeScope();
        double[] states = Normals(sites * lanes, seed: 1, 4), forcings = Normals(lanes, seed: 2);
        double[] pull = Normals(sites * lanes, seed: 3);
        Tensor x = tensor(states).view(sites, lanes).requires_grad_(), forcing = tensor(forcings).requires_grad_();
        ModelRewrite.Lorenz96Tendency(x, forcing).flatten().dot(tensor(pull)).backward();
        double[] stateAdjoint = new double[states.Length], forcingAdjoint = new double[lanes];

        new Lorenz96(sites, forcingUncertainty: 1).Adjoint(
            new(new double[lanes], states, forcings), pull, stateAdjoint, forcingAdjoint);

        stateAdjoint.ShouldMatch(Autograd.Values(x.grad!), Float64);
        forcingAdjoint.ShouldMatch(Autograd.Values(forcing.grad!), Float64);
    }

    private static void Check<T>(T closure, ClosureShape shape, int lanes, double tolerance)
        where T : IClosure
    {
        using DisposeScope scope = NewDisposeScope();
        double[] weights = Normals(closure.WeightCount(shape), seed: 1, 0.2);
        double[] inputs = Normals(shape.Inputs * lanes, seed: 2), pull = Normals(shape.Variables * lanes, seed: 3);
        Tensor w = tensor(weights).unsqueeze(0).requires_grad_(), x = tensor(inputs).view(-1, lanes).requires_grad_();
        Tensor expected = ClosureRewrite.Of(closure, shape, w)(x).flatten();
        expected.dot(tensor(pull)).backward();
        double[] outputs = new double[pull.Length], inputAdjoint = new double[inputs.Length];
        double[] gradient = new double[weights.Length];

        using IClosureEvaluator evaluator = closure.CreateEvaluator(shape, lanes, slots: 1);
        evaluator.SetWeights(weights);
        evaluator.Forward(0, inputs, outputs);
        evaluator.Backward(0, pull, inputAdjoint);
        evaluator.FlushGradient(gradient);

        outputs.ShouldMatch(Autograd.Values(expected), tolerance);
        inputAdjoint.ShouldMatch(Autograd.Values(x.grad!), tolerance);
        gradient.ShouldMatch(Autograd.Values(w.grad!), tolerance);
    }
}
