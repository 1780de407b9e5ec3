namespace BayesianClosure;

/// <summary>A way from observations to a posterior: <see cref="FilterRecipe"/> or <see cref="PaperRecipe"/>.</summary>
public abstract record Recipe
{
    private protected Recipe()
    {
    }

    internal abstract void Validate();

    /// <summary>The settings, in words that no locale changes. A checkpoint's key covers them.</summary>
    internal abstract string Describe();

    internal abstract ClosureModel Fit(FitJob job);

    private protected static object OrAuto(object? setting) => setting ?? "auto";
}
