using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using BenchmarkDotNet.Attributes;

namespace BayesianClosure.Benchmarks.Native;

/// <summary>
/// One step of the default network on Lorenz '96, through <see cref="OnlineClosure"/> and through the C ABI.
/// </summary>
public unsafe class NativeStepBenchmarks
{
    private double[] state = [], tendency = [];
    private OnlineClosure managed = null!;
    private delegate* unmanaged<long, double*, nuint, double*, nuint, double*, nuint, int> advance;
    private long member;

    [Params(8, 40)]
    public int Sites { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var truth = new TwoScaleLorenz96 { Sites = Sites, SpinUp = 2 };
        Trajectory observed = truth.Simulate(duration: 4, seed: 1).Slow.Observe(noise: 0.03, seed: 2);
        ClosureModel model = ClosureModel.Fit(observed, truth.Resolved, new FitOptions
        {
            Lags = [0, 4, 8, 14, 22, 32],
            IsRing = true,
            SamplePosterior = false,
            Recipe = new FilterRecipe { Iterations = 30, SpreadFactor = 1, Shrinkage = 1 },
        });
        (managed, state, tendency) = (model.CreateMember(seed: 7), observed[0].ToArray(), new double[Sites]);

        nint library = NativeLibrary.Load(BuildLibrary());
        nint Export(string name) => NativeLibrary.GetExport(library, "bayesclosure_" + name);
        string path = Path.GetTempFileName();
        model.Save(path);
        long handle, created;
        fixed (byte* text = Encoding.UTF8.GetBytes(path + '\0'))
        {
            Check(((delegate* unmanaged<byte*, long*, int>)Export("model_load"))(text, &handle));
        }

        File.Delete(path);
        Check(((delegate* unmanaged<long, long, double, long*, int>)Export("member_create"))(handle, 7, 0, &created));
        member = created;
        advance =
            (delegate* unmanaged<long, double*, nuint, double*, nuint, double*, nuint, int>)Export("member_advance");
    }

    [Benchmark(Baseline = true)]
    public void Managed() => managed.Advance(state, tendency);

    /// <summary>Its time includes leaving the benchmark's own runtime, which a C or Fortran host is spared.</summary>
    [Benchmark]
    public void Native()
    {
        fixed (double* x = state, result = tendency)
        {
            Check(advance(member, x, (nuint)Sites, result, (nuint)Sites, null, 0));
        }
    }

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"The native library or its build ended with status {status}.");
        }
    }

    private static string BuildLibrary([CallerFilePath] string source = "")
    {
        string root = Path.GetFullPath("../../..", Path.GetDirectoryName(source)!);
        using var build = Process.Start(Path.Combine(root, "src/BayesianClosure.Native/build.sh"));
        build.WaitForExit();
        Check(build.ExitCode);
        return Path.Combine(root, "artifacts/native/lib/libbayesclosure.so");
    }
}
