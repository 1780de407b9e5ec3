using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace BayesianClosure.Native.Tests;

[Collection(nameof(Hosts))]
public class ReplayTests(Hosts hosts)
{
    private const long Seed = 5_000_000_007;

    [CTheory]
    [InlineData("full")]
    [InlineData("no physics")]
    [InlineData("own physics")]
    [InlineData("paper")]
    public void A_C_host_gets_the_bits_of_the_managed_closure(string kind) =>
        Replay("replay.c", kind, Seed, 0..100).Should().Be(Managed(kind, 0..100));

    [FortranFact]
    public void A_Fortran_host_gets_the_bits_of_the_managed_closure()
    {
        Replay("replay.f90", "full", Seed, 0..100).Should().Be(Managed("full", 0..100));
        Replay("replay.f90", "no physics", Seed, 0..100).Should().Be(Managed("no physics", 0..100));
    }

    [CFact]
    public void A_C_host_restarts_bit_for_bit_in_another_process() => CheckRestart("replay.c", "replay.c");

    [FortranFact]
    public void A_restart_passes_between_Fortran_and_C()
    {
        CheckRestart("replay.f90", "replay.c");
        CheckRestart("replay.c", "replay.f90");
    }

    [CFact]
    public void The_library_uses_wide_vectors() =>
        Run("replay.c", "full", Seed, 0..1, hosts.NewPath(), hosts.NewPath()).Lines[0]
            .Should().MatchRegex($@"^BayesianClosure \d+\.\d+\.\d+, {(X86Base.IsSupported ? 256 : 128)}-bit vectors$");

    [FortranFact]
    public void Without_a_status_a_Fortran_failure_stops_with_its_message()
    {
        Outcome outcome = Toolchain.Run(hosts.Program("replay.f90"), "no-such-file.bcm", "1", "0");

        outcome.ExitCode.Should().Be(1);
        outcome.Errors.Should().StartWith("bayesclosure: There is no model file 'no-such-file.bcm'.");
    }

    private void CheckRestart(string first, string second)
    {
        Result before = Replay(first, "full", Seed, 0..37);
        Result after = Replay(second, "full", seed: 1, 37..100, before.State);

        after.Should().Be(Managed("full", 37..100));
        Replay(second, "full", seed: 1, 37..100).Values.Should().NotBe(after.Values);
    }

    /// <summary>Runs from the first sample, and keeps the tendencies of <paramref name="samples"/>.</summary>
    private Result Managed(string kind, Range samples)
    {
        ClosureModel model = ClosureModel.Load(hosts.Model(kind));
        using OnlineClosure member = model.CreateMember(Seed, startTime: 0.25);
        List<double> values = [.. member.PhysicalParameters];
        double[] tendency = new double[8];
        for (int sample = 0; sample < samples.End.Value; sample++)
        {
            member.Advance(hosts.Record[sample][..8], tendency, hosts.Record[sample].Slice(8, model.Inputs.Count));
            values.AddRange(sample >= samples.Start.Value ? tendency : []);
        }

        values.Should().OnlyContain(value => double.IsFinite(value)).And.OnlyHaveUniqueItems();
        string[] description =
        [
            $"0.010 {model.Lags.Max() + 1}", .. model.Variables.Select(name => $"1 {name}"),
            .. kind == "full" ? ["2 débit", "3 F"] : Array.Empty<string>(),
        ];
        return new(string.Join('\n', description), Convert.ToHexString(MemoryMarshal.AsBytes<double>([.. values])),
            Convert.ToHexString(member.SaveState()));
    }

    private Result Replay(string source, string kind, long seed, Range samples, string? restart = null)
    {
        string[] files = [hosts.NewPath(), hosts.NewPath(), hosts.NewPath()];
        File.WriteAllBytes(files[2], Convert.FromHexString(restart ?? ""));
        Outcome outcome = Run(source, kind, seed, samples, restart is null ? files[..2] : files);
        string Hex(string path) => Convert.ToHexString(File.ReadAllBytes(path));
        return new(string.Join('\n', outcome.Lines[1..]), Hex(files[0]), Hex(files[1]));
    }

    private Outcome Run(string source, string kind, long seed, Range samples, params string[] files)
    {
        (int start, int length) = samples.GetOffsetAndLength(hosts.Record.Length);
        string record = hosts.NewPath();
        Trajectory columns = hosts.Record.Slice(start, length).Select(hosts.Record.Names.Take(kind == "full" ? 9 : 8));
        File.WriteAllBytes(record, MemoryMarshal.AsBytes(columns.Values));
        return Toolchain.Run(hosts.Program(source), [hosts.Model(kind), $"{seed}", "0.25", record, .. files])
            .Succeeded();
    }

    /// <summary>
    /// What a host was told of the model, its parameters and tendencies, and its saved state, both in hex.
    /// </summary>
    private sealed record Result(string Description, string Values, string State)
    {
        public override string ToString() =>
            $"{Description}\nvalues {Values.GetHashCode(StringComparison.Ordinal):X}, "
            + $"state {State.GetHashCode(StringComparison.Ordinal):X}";
    }
}
