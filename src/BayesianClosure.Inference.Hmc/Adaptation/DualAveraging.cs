namespace BayesianClosure.Inference.Hmc;

/// <summary>Nesterov's dual averaging, which steers the log step size until the mean acceptance is on target.</summary>
internal sealed class DualAveraging(double targetAcceptance)
{
    // Hoffman and Gelman shrink by γ = 0.05 towards ten times the first step. The iterates then swing so widely that
    // a short window pays for many tiny steps and ends far below the right one. The first step is already good here.
    private const double Shrinkage = 0.2, Delay = 10, Forgetting = 0.75;

    private int count;
    private double anchor, shortfall, logStep, meanLogStep;

    /// <summary>The step to try next.</summary>
    public double Step => Math.Exp(logStep);

    /// <summary>The step to settle on.</summary>
    public double AveragedStep => Math.Exp(meanLogStep);

    public void Restart(double step)
    {
        (count, shortfall) = (0, 0);
        anchor = logStep = meanLogStep = Math.Log(step);
    }

    public void Add(double acceptance)
    {
        count++;
        shortfall += (targetAcceptance - acceptance - shortfall) / (count + Delay);
        logStep = anchor - (Math.Sqrt(count) / Shrinkage * shortfall);
        meanLogStep += (logStep - meanLogStep) * Math.Pow(count, -Forgetting);
    }

    public void Exchange(StateExchange state)
    {
        state.Value(ref count);
        state.Value(ref anchor);
        state.Value(ref shortfall);
        state.Value(ref logStep);
        state.Value(ref meanLogStep);
    }
}
