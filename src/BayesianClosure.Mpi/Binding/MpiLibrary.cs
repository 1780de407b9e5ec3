using System.Globalization;
using System.Runtime.InteropServices;

namespace BayesianClosure.Mpi;

/// <summary>
/// Finds the system's MPI, and the constants in which its two families differ. MPICH's handles are fixed integers, and
/// Open MPI's are addresses. Either passes as one machine word on 64-bit Linux.
/// </summary>
internal static class MpiLibrary
{
    private const string Variable = "BAYESCLOSURE_MPI_LIBRARY";

    private static readonly string[] MpichNames = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12"];
    private static readonly string[] OpenMpiNames = ["libmpi.so.40"];
    private static nint library;

    /// <summary>MPI_COMM_WORLD.</summary>
    public static nint World => Export("ompi_mpi_comm_world") ?? 0x44000000;

    /// <summary>MPI_DOUBLE.</summary>
    public static nint Double { get; private set; }

    /// <summary>MPI_IN_PLACE.</summary>
    public static nint InPlace { get; private set; }

    /// <summary>The number of ranks that the launcher says it started, if it says.</summary>
    public static int? LaunchedRanks => Setting("OMPI_COMM_WORLD_SIZE") ?? Setting("PMI_SIZE")
        ?? Setting("SLURM_STEP_NUM_TASKS");

    /// <summary>Loads the library that the user names, or else that of the launcher's family.</summary>
    public static void Load()
    {
        string? named = Environment.GetEnvironmentVariable(Variable);
        bool prefersOpenMpi = Environment.GetEnvironmentVariable("PMIX_RANK") is not null;
        string[] names = !string.IsNullOrEmpty(named) ? [named]
            : prefersOpenMpi ? [.. OpenMpiNames, .. MpichNames]
            : [.. MpichNames, .. OpenMpiNames];
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
        {
            throw new IOException("MPI is supported on 64-bit Linux only. Run one process, with threads, instead.");
        }

        if (!names.Any(name => NativeLibrary.TryLoad(name, out library)) || Export("MPI_Igatherv") is null)
        {
            throw new FileNotFoundException(
                $"No MPI 3 library was found as {string.Join(", ", names)}. Install MPICH or Open MPI (on Debian and "
                + $"Ubuntu, 'apt install mpich'), load your cluster's MPI module, or set {Variable} to its path.");
        }

        (Double, InPlace) = Export("ompi_mpi_double") is nint address ? (address, 1) : (0x4c00080b, -1);
        NativeLibrary.SetDllImportResolver(typeof(MpiLibrary).Assembly, (_, _, _) => library);
    }

    private static nint? Export(string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address) ? address : null;

    private static int? Setting(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int value)
            ? value
            : null;
}
