using static BayesianClosure.TorchTests.Examples;

namespace BayesianClosure.TorchTests;

public class TorchEvaluatorTests
{
    private static readonly ClosureShape Shape = new(Sites, Lags: 3, KnownInputs: 2);

    [Fact]
    public void A_linear_module_has_the_values_and_adjoints_of_its_matrix()
    {
        var closure = new TorchClosure("linear", shape => nn.Linear(shape.Inputs, shape.Variables, dtype: float64));
        using IClosureEvaluator evaluator = closure.CreateEvaluator(new(Variables: 1, Lags: 2), lanes: 3, slots: 2);
        double[] first = new double[3], second = new double[3], inputAdjoint = new double[6], gradient = [100, 0, 0];

        evaluator.SetWeights([2, -1, 0.5]);
        evaluator.Forward(0, [1, 2, 3, 4, 5, 6], first);
        evaluator.Forward(1, [1, 1, 1, 0, 0, 0], second);
        evaluator.Backward(1, [1, 1, 1], inputAdjoint);
        evaluator.Backward(0, [1, 0, -2], inputAdjoint);
        evaluator.FlushGradient(gradient);
        evaluator.FlushGradient(gradient);

        first.Should().Equal(-1.5, -0.5, 0.5);
        second.Should().Equal(2.5, 2.5, 2.5);
        inputAdjoint.Should().Equal(2, 0, -4, -1, 0, 2);
        gradient.Should().Equal(100 + 3 - 5, -8, 3 - 1);
    }

    [Fact]
    public void The_LSTM_is_libtorchs_own_read_from_the_oldest_lag()
    {
        const int Units = 4, Lanes = 3;
        using DisposeScope scope = NewDisposeScope();
        var closure = TorchClosure.Lstm(Units);
        double[] weights = Normals(closure.WeightCount(Shape), seed: 1, 0.5);
        double[] inputs = Normals(Shape.Inputs * Lanes, seed: 2);
        var parts = closure.Blocks(Shape)
            .Zip(tensor(weights).split([.. closure.Blocks(Shape).Select(block => (long)block.Count)]))
            .ToDictionary(part => part.First.Name, part => part.Second);

        // libtorch keeps the candidate third, and the output gate last.
        Tensor Gates(string name) =>
            parts[name].view(4, -1).index_select(0, tensor(new long[] { 0, 1, 3, 2 })).view(4 * Units, -1);
        using var reference = nn.LSTM(Sites + Shape.KnownInputs, Units, dtype: float64);
        using (no_grad())
        {
            reference.get_parameter("weight_ih_l0")!.copy_(Gates("entry_weight"));
            reference.get_parameter("weight_hh_l0")!.copy_(Gates("recurrence_weight"));
            reference.get_parameter("bias_ih_l0")!.copy_(Gates("entry_bias").flatten());
            reference.get_parameter("bias_hh_l0")!.zero_();
        }

        Tensor[] rows = tensor(inputs).view(-1, Lanes).split([Sites, Sites, Sites, Shape.KnownInputs]);
        Tensor sequence =
            stack([cat([rows[2], rows[3]]).t(), cat([rows[1], rows[3]]).t(), cat([rows[0], rows[3]]).t()]);
        Tensor last = reference.call(sequence).Item1[-1];
        Tensor expected = parts["output_weight"].view(Sites, Units).mm(last.t()) + parts["output_bias"].unsqueeze(1);

        Evaluate(closure, Shape, weights, inputs).ShouldMatch(Autograd.Values(expected), Float32);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void On_a_ring_a_site_sees_itself_and_its_neighbours_alone(bool isLstm)
    {
        TorchClosure closure = isLstm ? TorchClosure.Lstm(4) : TorchClosure.Mlp(6, 3);
        ClosureShape shape = Shape with { IsRing = true };
        double[] weights = Normals(closure.WeightCount(shape), seed: 1, 0.5);
        double[] inputs = Normals(shape.Inputs * 2, seed: 2);
        double[] before = Evaluate(closure, shape, weights, inputs);

        // The oldest lag of site 0, in the second of two lanes.
        inputs[2 * Sites * 2 + 1] += 1;
        double[] after = Evaluate(closure, shape, weights, inputs);

        Enumerable.Range(0, after.Length).Where(i => after[i] != before[i]).Select(i => Math.DivRem(i, 2))
            .Should().Equal((0, 1), (1, 1), (Sites - 1, 1));
    }

    [Fact]
    public void The_seed_fixes_the_start_and_leaves_the_global_generator_alone()
    {
        var closure = TorchClosure.Mlp(4);
        double[] Start(int seed)
        {
            double[] weights = new double[closure.WeightCount(Shape)];
            closure.Initialize(Shape, new Random(seed), weights);
            return weights;
        }

        using DisposeScope scope = NewDisposeScope();
        manual_seed(9);
        double[] undisturbed = Autograd.Values(rand(3));
        manual_seed(9);
        double[] start = Start(1);

        Autograd.Values(rand(3)).Should().Equal(undisturbed);
        Start(1).Should().Equal(start);
        Start(2).Should().NotEqual(start);
    }

    [Fact]
    public void Frozen_parameters_and_dropout_are_the_same_in_every_copy()
    {
        var closure = new TorchClosure("random features", shape =>
        {
            var features = nn.Linear(shape.Inputs, 8, hasBias: false);
            features.weight.requires_grad = false;
            return nn.Sequential(features, nn.Dropout(0.5), nn.Linear(8, shape.Variables, hasBias: false));
        });
        double[] weights = Normals(8 * Sites, seed: 1), inputs = Normals(Shape.Inputs, seed: 2);

        Evaluate(closure, Shape, weights, inputs).ShouldMatch(Evaluate(closure, Shape, weights, inputs), tolerance: 0);
    }

    [Fact]
    public void The_last_layer_is_sampled_unless_another_is_named()
    {
        static IEnumerable<string> Sampled(IClosure closure) =>
            closure.Blocks(Shape).Where(block => block.IsOutput).Select(block => block.Name);

        Sampled(TorchClosure.Mlp(4, 4)).Should().BeEquivalentTo("output_weight", "output_bias");
        Sampled(TorchClosure.Lstm()).Should().BeEquivalentTo("output_weight", "output_bias");
        Sampled(TorchClosure.Lstm() with { OutputLayer = "recurrence" }).Should().Equal("recurrence_weight");
    }

    [Fact]
    public void Mistakes_are_named()
    {
        static void Refuses(Func<object> act, string message) =>
            act.Should().Throw<ArgumentException>().WithMessage(message);
        static object Run(Func<ClosureShape, nn.Module<Tensor, Tensor>> create)
        {
            var closure = new TorchClosure("mine", create);
            return Evaluate(closure, Shape, new double[closure.WeightCount(Shape)], new double[Shape.Inputs]);
        }

        nn.Module<Tensor, Tensor> single = nn.Linear(Shape.Inputs, Shape.Variables);
        Refuses(() => Run(_ => single), "*returned before*");
        Refuses(() => TorchClosure.Mlp(), "*no hidden layer*");
        Refuses(() => TorchClosure.Lstm(0), "*units is 0*");
        Refuses(() => TorchClosure.Lstm() with { BatchSize = 0 }, "*batch size is 0*");
        Refuses(() => TorchClosure.Lstm() with { Device = "gpu" }, "*'gpu'*cpu, cuda*");
        Refuses(() => (TorchClosure.Lstm() with { OutputLayer = "out" }).Blocks(Shape), "*'out'*output.weight*");
        Refuses(() => Run(_ => nn.Tanh()), "*0 trainable weights*RegisterComponents*");
        Refuses(() => Run(shape => nn.Linear(shape.Inputs, 2)), "*shape [1, 2]*[1, 5]*");
        Refuses(() => Run(shape => nn.Linear(3, shape.Variables)), "*failed on inputs of shape [1, 17]*");
        Refuses(
            () => TorchClosure.Lstm() with { Device = "cuda:99" },
            cuda.is_available() ? "*GPUs*" : "*CUDA is not*TorchBackend=cuda*");
    }

    private static double[] Evaluate(TorchClosure closure, ClosureShape shape, double[] weights, double[] inputs)
    {
        int lanes = inputs.Length / shape.Inputs;
        using IClosureEvaluator evaluator = closure.CreateEvaluator(shape, lanes, slots: 0);
        double[] outputs = new double[shape.Variables * lanes];
        evaluator.SetWeights(weights);
        evaluator.Forward(0, inputs, outputs);
        return outputs;
    }
}
