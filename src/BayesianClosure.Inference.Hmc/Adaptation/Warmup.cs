namespace BayesianClosure.Inference.Hmc;

/// <summary>Tunes one chain's step size and metric from its transitions, and then holds them fixed.</summary>
internal sealed class Warmup
{
    private const int ScoutingWindows = 2;

    private readonly Hamiltonian hamiltonian;
    private readonly int length;
    private readonly double? fixedStepSize;
    private readonly int[] windowEnds;
    private readonly DualAveraging averaging;
    private readonly MetricEstimator? estimator;
    private int completed;
    private bool needsSearch;

    public Warmup(Hamiltonian hamiltonian, Algorithm algorithm, int length)
    {
        (this.hamiltonian, this.length, fixedStepSize) = (hamiltonian, length, algorithm.FixedStepSize);
        windowEnds = algorithm.Metric.IsAdapted ? WarmupSchedule.WindowEnds(length) : [];
        estimator = windowEnds.Length > 0 ? new(hamiltonian.Dimension, algorithm.Metric.IsDense) : null;
        averaging = new(algorithm.TargetAcceptance);
        needsSearch = fixedStepSize is null;
    }

    public int Completed => completed;

    public bool IsOver => completed == length;

    /// <summary>Whether the metric is still too rough to be worth long trajectories.</summary>
    public bool IsScouting => windowEnds.Length > ScoutingWindows && completed < windowEnds[ScoutingWindows - 1];

    /// <summary>Whether <see cref="Search"/> must run before the next transition.</summary>
    public bool NeedsSearch => needsSearch;

    public double StepSize => fixedStepSize ?? (IsOver ? averaging.AveragedStep : averaging.Step);

    public void Search(PhasePoint point, RandomStream random)
    {
        averaging.Restart(StepSizeSearch.Find(hamiltonian, point, averaging.Step, random));
        needsSearch = false;
    }

    public void Learn(PhasePoint point, double acceptance)
    {
        completed++;
        averaging.Add(acceptance);
        if (estimator is null || completed > windowEnds[^1])
        {
            return;
        }

        estimator.Add(point);
        if (windowEnds.AsSpan().Contains(completed))
        {
            needsSearch = estimator.Update(hamiltonian.Whitening) && fixedStepSize is null;
            averaging.Restart(averaging.AveragedStep);
        }
    }

    public void Exchange(StateExchange state)
    {
        state.Value(ref completed);
        state.Value(ref needsSearch);
        averaging.Exchange(state);
        state.Values(hamiltonian.Whitening.Factor);
        estimator?.Exchange(state);
    }
}
