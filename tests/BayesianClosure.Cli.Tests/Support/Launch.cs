using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace BayesianClosure.Cli.Tests;

/// <summary>The tool as a process of its own, or as several under mpirun on the loopback interface.</summary>
internal sealed class Launch : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly string[] Tool =
        ["dotnet", Path.Combine(AppContext.BaseDirectory, "BayesianClosure.Cli.dll")];

    /// <summary>Keeps MPICH and Open MPI on this machine, and lets the latter run in a small container.</summary>
    private static readonly Dictionary<string, string> Local = new()
    {
        ["HYDRA_IFACE"] = "lo",
        ["UCX_TLS"] = "self,sm",
        ["OMPI_MCA_btl"] = "self,vader",
        ["OMPI_MCA_pml"] = "ob1",
        ["OMPI_MCA_oob_tcp_if_include"] = "lo",
        ["OMPI_ALLOW_RUN_AS_ROOT"] = "1",
        ["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1",
    };

    private readonly Process process;
    private readonly Task<string> output;
    private readonly BlockingCollection<string> unread = [];
    private readonly ConcurrentQueue<string> errors = [];

    private Launch(Workspace work, string[] command, Dictionary<string, string> environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = work.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in Local.Concat(environment))
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is null)
            {
                unread.CompleteAdding();
                return;
            }

            errors.Enqueue(line.Data);
            unread.Add(line.Data);
        };
        process.BeginErrorReadLine();
        output = process.StandardOutput.ReadToEndAsync();
    }

    public int Id => process.Id;

    public static Launch Alone(Workspace work, string line, Dictionary<string, string>? environment = null) =>
        new(work, [.. Tool, .. work.Words(line)], environment ?? []);

    /// <summary>Runs samples/Paper in place of the tool.</summary>
    public static Launch Paper(Workspace work, string line) =>
        new(work, ["dotnet", Path.Combine(AppContext.BaseDirectory, "Paper.dll"), .. line.Split(' ')], []);

    /// <summary>Each rank first notes its process's id in a file, rank0.pid and so on.</summary>
    /// <param name="work">The folder.</param>
    /// <param name="ranks">The number of ranks.</param>
    /// <param name="line">The tool's arguments, without --mpi.</param>
    /// <param name="extra">More arguments, in which the shell expands $rank.</param>
    public static Launch OnRanks(Workspace work, int ranks, string line, string extra = "") => new(
        work,
        [
            "mpirun", "-host", $"127.0.0.1:{ranks}", "-n", $"{ranks}", "sh", "-c",
            $"rank=${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}; echo $$ > rank$rank.pid; exec \"$@\" {extra}", "sh",
            .. Tool, .. work.Words(line), "--mpi",
        ],
        []);

    public static void Signal(string name, int id)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {id.ToString(CultureInfo.InvariantCulture)}"]);
        kill.WaitForExit();
    }

    public void AwaitLine(string text)
    {
        using var timeout = new CancellationTokenSource(Patience);
        unread.GetConsumingEnumerable(timeout.Token).Any(line => line == text)
            .Should().BeTrue(string.Join('\n', errors));
    }

    public Outcome Finish()
    {
        process.WaitForExit(Patience).Should().BeTrue("the job must not hang");
        process.WaitForExit();
        return new(process.ExitCode, output.Result, string.Join('\n', errors));
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
        unread.Dispose();
    }
}
