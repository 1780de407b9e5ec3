namespace BayesianClosure.Integrators;

/// <summary>The Runge–Kutta methods whose stages all fall on samples when a step spans two of them.</summary>
public enum RungeKuttaMethod
{
    /// <summary>The classical method of order four (RK4).</summary>
    Classical,

    /// <summary>The midpoint method, of order two (RK2).</summary>
    Midpoint,
}
