namespace BayesianClosure.Training;

/// <summary>
/// The posterior of the default recipe. A Kalman filter follows the record with the equation, and the likelihood is
/// that of its predictions.
/// </summary>
/// <remarks>
/// Use it for a record that is noisy or has gaps. Minimize its <see cref="Loss"/> from <see cref="Start"/> with Adam,
/// and then hand the posterior itself, or a <see cref="Subspace"/> of it, to a sampler. One thread at a time may use
/// an instance, and <see cref="Fork"/> gives another thread its own.
/// </remarks>
public sealed class FilterPosterior : ILogDensity, IDisposable
{
    private readonly FilterOptions options;
    private readonly WindowSum likelihood;
    private readonly List<FilterLoss> losses = [];

    /// <summary>Creates the posterior of an equation's parameters, given one or more series.</summary>
    public FilterPosterior(HybridEquation equation, IReadOnlyList<Series> data, FilterOptions? options = null)
    {
        Series.RequireSuited(data, equation);
        (Equation, Data, this.options) = (equation, data, options ??= new());
        Require.Positive(options.Shrinkage, "The shrinkage");
        Require.Between(options.Horizon, 1, FilterBatch.Settling, "The horizon");
        Stretches = options.Stretches ?? FilterBatch.Stretches(data, equation.LongestLag);
        Require.That(
            Stretches.Count > 0,
            nameof(data),
            $"No series has more than the {FilterBatch.FirstScored(equation.LongestLag)} samples that the lags need. "
            + $"Pass a longer one, or use shorter lags.");
        Prior = options.Prior ?? new(equation, options.Shrinkage, options.MemorySpread);
        likelihood = LikelihoodOf(Tile(Stretches));
    }

    /// <inheritdoc/>
    public int Dimension => Equation.ParameterCount;

    /// <summary>The name of each parameter.</summary>
    public IReadOnlyList<string> Names =>
        field ??= [.. Equation.NamesBeforeNoise(), .. Equation.Noise.Names(Data[0].States.Names)];

    internal HybridEquation Equation { get; }

    internal IReadOnlyList<Series> Data { get; }

    internal IReadOnlyList<Window> Stretches { get; }

    internal FilterPrior Prior { get; }

    /// <summary>
    /// A start for Adam: the closure's own first weights, and noise of the size that the record shows.
    /// </summary>
    /// <remarks>
    /// Under noisy observations the likelihood has a second, poorer mode in which the forcing is white. So where the
    /// missing tendency is smooth, the forcing starts smooth and small.
    /// </remarks>
    public double[] Start(long seed = 0)
    {
        double[] start = Equation.InitialParameters(seed);
        MissingTendency[] missing = new ObservedRates(Data, Equation.Physics).Unexplained(Equation.Grid);
        var noise = FilterNoise.Of(Equation);
        foreach (int variable in noise.Representatives())
        {
            double memory = Math.Clamp(missing[variable].Memory, 0, 0.9);
            double seen = missing[variable].Noise / Equation.Scaling.Tendencies[variable].Spread;

            // A missing damping makes the rates rough too, so only plain evidence overturns a presumption of exactness.
            start[noise.ObservationNoiseIndex(variable)] =
                Math.Log(noise.PresumesExact && seen < 0.8 ? 0.01 : Math.Max(seen, 0.1));
            start[noise.KickIndex(variable)] = Math.Log(0.6 * (1 - memory));
            start[noise.MemoryIndex(variable)] = Math.Atanh(memory);
        }

        return start;
    }

    /// <summary>
    /// The negative log posterior for each value observed, estimated from random windows of the record. It can be used
    /// until this posterior is disposed.
    /// </summary>
    /// <param name="seed">Fixes the windows of each iteration.</param>
    public IStochasticObjective Loss(long seed = 0)
    {
        losses.Add(new(this, seed));
        return losses[^1];
    }

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) =>
        likelihood.Evaluate(position, gradient) + Prior.AddTo(position, gradient);

    /// <inheritdoc/>
    public ILogDensity Fork(int threads) => new FilterPosterior(Equation, Data, options with { Threads = threads });

    /// <summary>Frees what the closure's evaluators hold.</summary>
    public void Dispose()
    {
        likelihood.Dispose();
        losses.ForEach(loss => loss.Dispose());
    }

    /// <summary>The posterior of the same record under another equation and prior.</summary>
    internal FilterPosterior With(HybridEquation equation, FilterPrior prior) =>
        new(equation, Data, options with { Prior = prior });

    /// <summary>
    /// Cuts stretches into windows of up to 64 samples. Settling costs less in long windows, but their number
    /// should fill whole pairs of batches.
    /// </summary>
    internal static Window[] Tile(IReadOnlyList<Window> stretches)
    {
        const int Longest = 64, Shortest = 16, Multiple = 32;
        int samples = stretches.Sum(stretch => stretch.Length);
        int count = ((samples + Longest - 1) / Longest + Multiple - 1) / Multiple * Multiple;
        int length = Math.Max((samples + count - 1) / count, Shortest);
        return [.. stretches.SelectMany(stretch => stretch.Split(length))];
    }

    internal WindowSum LikelihoodOf(Window[] windows)
    {
        int longest = windows.Max(window => window.Length);
        var workforce = new Workforce(Workers.Count(options.Threads), options.Team);
        return new(Equation, windows, workforce, lanes => CreateBatch(longest, lanes));
    }

    internal FilterBatch CreateBatch(int longestWindow, int lanes) =>
        new(Equation, Data, options.Horizon, longestWindow, lanes);
}
