using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using BayesianClosure.Benchmarks.Ratios;

namespace BayesianClosure.Benchmarks.Native;

/// <summary>
/// Prints the time of a step of the default network through the C ABI, over that through <see cref="OnlineClosure"/>.
/// It includes leaving this program's own runtime, which a C or Fortran host is spared.
/// </summary>
internal sealed unsafe class NativeCommand(nint library)
{
    /// <param name="level">The argument of build.sh, if any.</param>
    public static int Run(string[] level)
    {
        var command = new NativeCommand(NativeLibrary.Load(BuildLibrary(level)));
        return RatiosCommand.Print([], new()
        {
            ["native-step-8"] = () => command.Ratio(sites: 8),
            ["native-step-40"] = () => command.Ratio(sites: 40),
        });
    }

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"The native library or its build ended with status {status}.");
        }
    }

    private static string BuildLibrary(string[] level, [CallerFilePath] string source = "")
    {
        string root = Path.GetFullPath("../../..", Path.GetDirectoryName(source)!);
        using var build = Process.Start(Path.Combine(root, "src/BayesianClosure.Native/build.sh"), level);
        build.WaitForExit();
        Check(build.ExitCode);
        return Path.Combine(root, "artifacts/native/lib/libbayesclosure.so");
    }

    private double Ratio(int sites)
    {
        var truth = new TwoScaleLorenz96 { Sites = sites, SpinUp = 2 };
        Trajectory states = truth.Simulate(duration: 4, seed: 1).Slow.Observe(noise: 0.03, seed: 2);
        ClosureModel model = ClosureModel.Fit(states, truth.Resolved, new FitOptions
        {
            Lags = [0, 4, 8, 14, 22, 32],
            IsRing = true,
            SamplePosterior = false,
            Recipe = new FilterRecipe { Iterations = 30, SpreadFactor = 1, Shrinkage = 1 },
        });
        using OnlineClosure managed = model.CreateMember(seed: 7);
        long member = CreateMember(model, seed: 7);
        var advance =
            (delegate* unmanaged<long, double*, nuint, double*, nuint, double*, nuint, int>)Export("member_advance");
        double[] expected = new double[sites], found = new double[sites];

        void Managed()
        {
            for (int sample = 0; sample < states.Length; sample++)
            {
                managed.Advance(states[sample], expected);
            }
        }

        void Native()
        {
            fixed (double* first = states.Values, tendency = found)
            {
                for (int sample = 0; sample < states.Length; sample++)
                {
                    Check(advance(member, first + sample * sites, (nuint)sites, tendency, (nuint)sites, null, 0));
                }
            }
        }

        Managed();
        Native();
        Race.RequireEqual("the last tendency", found, expected, tolerance: 1e-5);
        double[] seconds = Race.Run(($"{states.Length} managed steps", Managed), ("native", Native));
        return seconds[1] / seconds[0];
    }

    private long CreateMember(ClosureModel model, long seed)
    {
        string path = Path.GetTempFileName();
        model.Save(path);
        long handle, member;
        fixed (byte* text = Encoding.UTF8.GetBytes(path + '\0'))
        {
            Check(((delegate* unmanaged<byte*, long*, int>)Export("model_load"))(text, &handle));
        }

        File.Delete(path);
        Check(((delegate* unmanaged<long, long, double, long*, int>)Export("member_create"))(handle, seed, 0, &member));
        return member;
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, "bayesclosure_" + name);
}
