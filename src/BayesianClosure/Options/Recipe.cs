namespace BayesianClosure;

/// <summary>A way from observations to a posterior: <see cref="FilterRecipe"/> or <see cref="PaperRecipe"/>.</summary>
public abstract record Recipe
{
    private protected Recipe()
    {
    }

    internal abstract void Validate();

    internal abstract ClosureModel Fit(FitJob job);
}
