using BayesianClosure;
using BayesianClosure.Dynamics;

Trajectory observed = new TwoScaleLorenz96 { Sites = 5 }.Simulate(10, seed: 1).Slow.Observe(noise: 0.03, seed: 1);
IResolvedModel physics = ResolvedModel.From(dimension: 5, (time, x, dxdt) =>
{
    for (int k = 0; k < 5; k++) { dxdt[k] = x[(k + 4) % 5] * (x[(k + 1) % 5] - x[(k + 3) % 5]) - x[k] + 15; }
});
ClosureModel model = ClosureModel.Fit(observed, physics, new FitOptions { Lags = [0, 4, 8], Draws = 100 });
var forecast = model.Forecast(observed, steps: 50, members: 64);
Console.WriteLine($"x1 in 50 steps: {forecast.Mean()[49, 0]:F2} ± {Math.Sqrt(forecast.Variance()[49, 0]):F2}");
model.Save("closure.bcm");
