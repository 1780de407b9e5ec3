using BayesianClosure.Benchmarks.Ratios;
using BayesianClosure.Benchmarks.Sampling;
using BenchmarkDotNet.Running;

return args switch
{
    ["ratios", .. string[] names] => RatiosCommand.Run(names),
    ["sampler", .. string[] rest] => SamplerComparison.Run(rest),
    _ => BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args).Any(run => run.HasCriticalValidationErrors) ? 1 : 0,
};
