namespace BayesianClosure.Cli.Tests;

/// <summary>A fact that needs mpirun. CI never skips it, so that it fails there instead.</summary>
internal sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute() => Skip = SkipReason;

    public static string? SkipReason =>
        Environment.GetEnvironmentVariable("CI") == "true" || (OperatingSystem.IsLinux() && HasLauncher)
            ? null
            : "MPI is not installed.";

    private static bool HasLauncher => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "mpirun")));
}

/// <summary>A theory that needs mpirun.</summary>
internal sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute() => Skip = MpiFactAttribute.SkipReason;
}

/// <summary>A fact that needs signals, symbolic links or shared objects.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
