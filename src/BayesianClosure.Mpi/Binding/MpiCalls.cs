using System.Runtime.InteropServices;

namespace BayesianClosure.Mpi;

/// <summary>
/// The functions of MPI that we call. Their return codes are left out, since MPI's default handler ends the job at
/// any error. A handle is written through a pointer to a zeroed word, of which MPICH fills only half.
/// </summary>
internal static unsafe partial class MpiCalls
{
    /// <summary>MPI_THREAD_SERIALIZED: any thread may call, one at a time.</summary>
    public const int Serialized = 2;

    /// <summary>A stand-in, which <see cref="MpiLibrary"/> resolves.</summary>
    private const string Library = "mpi";

    [LibraryImport(Library, EntryPoint = "MPI_Init_thread")]
    public static partial void Initialize(nint argumentCount, nint arguments, int required, out int provided);

    [LibraryImport(Library, EntryPoint = "MPI_Finalize")]
    public static partial void Finish();

    [LibraryImport(Library, EntryPoint = "MPI_Abort")]
    public static partial void Abort(nint communicator, int exitCode);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_rank")]
    public static partial void Rank(nint communicator, out int rank);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_size")]
    public static partial void Size(nint communicator, out int size);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_split")]
    public static partial void Split(nint communicator, int colour, int key, nint* part);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_free")]
    public static partial void Free(nint* communicator);

    [LibraryImport(Library, EntryPoint = "MPI_Test")]
    public static partial void Test(nint* request, out int isDone, long* status);

    [LibraryImport(Library, EntryPoint = "MPI_Ibarrier")]
    public static partial void Barrier(nint communicator, nint* request);

    [LibraryImport(Library, EntryPoint = "MPI_Ibcast")]
    public static partial void Broadcast(
        double* values, int count, nint type, int root, nint communicator, nint* request);

    [LibraryImport(Library, EntryPoint = "MPI_Igatherv")]
    public static partial void Gather(
        double* sent, int count, nint type, double* all, int* counts, int* offsets, nint allType, int root,
        nint communicator, nint* request);

    [LibraryImport(Library, EntryPoint = "MPI_Iallgatherv")]
    public static partial void GatherToAll(
        double* sent, int count, nint type, double* all, int* counts, int* offsets, nint allType,
        nint communicator, nint* request);
}
