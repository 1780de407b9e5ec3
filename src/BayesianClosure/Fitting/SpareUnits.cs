using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace BayesianClosure;

/// <summary>
/// Widens a trained network by units that add nothing to it yet. A narrow prior switches off every unit whose term is
/// weak, and a network linearized there could not allow for those terms. The spare units form a random network of their
/// own. Linearized, it is a Gaussian process for what training has missed, which the record then narrows.
/// </summary>
internal sealed class SpareUnits
{
    private const int MostUnits = 32;

    /// <summary>The prior's spread of the spare output weights together, in units of the missing tendency.</summary>
    private const double Size = 0.2;

    private const double BiasSpread = 0.7;

    /// <summary>The prior's spread of a weight between a trained unit and a spare one, which stays at zero.</summary>
    private const double Unused = 1e-6;

    private readonly Normal normal = new(0, 1, new Xoshiro256StarStar(0));
    private readonly List<(double Mean, double Spread)> priors = [];
    private readonly List<double> centre = [], anchor = [];
    private readonly Linearization trained;
    private int taken;

    private SpareUnits(Linearization trained) => this.trained = trained;

    /// <summary>
    /// Whether a fit gets spare units. A closure that the user chose is left as it is. The sites of a ring pool their
    /// evidence, and on a short record the band is wide enough to hold the weak terms.
    /// </summary>
    public static bool Suit(FitJob job, Setting setting) =>
        job.Options.Closure is null && job.Survey.Grid == Grid.None && setting.Shrinkage < 1
        && job.Data.Series.Sum(series => series.Length) >= ColumnPlan.FewestSamples;

    /// <summary>The same function, as a linearization of a wider <see cref="MlpClosure"/>.</summary>
    public static Linearization AddTo(Linearization trained) => new SpareUnits(trained).Widen();

    private Linearization Widen()
    {
        HybridEquation equation = trained.Equation;
        var closure = (MlpClosure)equation.Closure;
        int spare = Math.Min(closure.Hidden[^1], MostUnits), inputs = equation.Blocks[0].Count / closure.Hidden[0];
        foreach ((int layer, int units) in closure.Hidden.Index())
        {
            bool isFirst = layer == 0;
            AddRows(inputs, units, spare, () => AddHidden(isFirst ? 1 / Math.Sqrt(inputs) : Unused));
            for (int row = 0; row < (isFirst ? 0 : spare); row++)
            {
                Repeat(units, () => AddHidden(Unused));
                Repeat(spare, () => AddHidden(1 / Math.Sqrt(spare)));
            }

            AddRows(1, units, spare, () => AddHidden(BiasSpread));
            inputs = units;
        }

        AddRows(equation.Shape.Variables, inputs, spare, () => AddOutput(Size / Math.Sqrt(spare)));
        Repeat(trained.Centre.Length - taken, AddTrained);

        int[] widths = [.. closure.Hidden.Select(units => units + spare)];
        HybridEquation wider = equation.With(closure with { Hidden = widths });
        return new(wider, new(priors, wider.WeightCount), [.. centre], anchor.ToArray()[wider.Weights]);
    }

    private static void Repeat(int count, Action add)
    {
        for (int i = 0; i < count; i++)
        {
            add();
        }
    }

    /// <summary>Copies rows of a trained matrix, and lengthens each.</summary>
    private void AddRows(int rows, int units, int spare, Action addSpare) => Repeat(rows, () =>
    {
        Repeat(units, AddTrained);
        Repeat(spare, addSpare);
    });

    private void AddTrained()
    {
        Add(trained.Centre[taken], trained.Centre[taken], trained.Prior[taken]);
        taken++;
    }

    private void AddHidden(double spread)
    {
        double value = spread * normal.Sample();
        Add(value, value, (value, spread));
    }

    /// <summary>
    /// An output weight is random in the anchor, so that the hidden weights have a derivative. The network is linear in
    /// it, so at zero it takes the spare units' output away again, exactly.
    /// </summary>
    private void AddOutput(double spread) => Add(0, spread * normal.Sample(), (0, spread));

    private void Add(double value, double anchored, (double Mean, double Spread) prior)
    {
        centre.Add(value);
        anchor.Add(anchored);
        priors.Add(prior);
    }
}
