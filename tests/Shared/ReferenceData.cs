namespace BayesianClosure.Testing;

/// <summary>Finds the outside reference data, which is not ours to ship and lies beside the checkout.</summary>
internal static class ReferenceData
{
    public static string RepositoryRoot { get; } = FindRoot();

    private static string Folder { get; } = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data"));

    /// <summary>Why a test that needs the data is skipped, or null. CI never skips, so that it fails instead.</summary>
    public static string? SkipReason =>
        Directory.Exists(Folder) || Environment.GetEnvironmentVariable("CI") == "true"
            ? null
            : "The outside reference data is not beside this checkout.";

    public static string PathOf(params string[] parts) => Path.Combine([Folder, .. parts]);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "BayesianClosure.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}

/// <summary>A fact that reads <see cref="ReferenceData"/>.</summary>
internal sealed class ReferenceFactAttribute : FactAttribute
{
    public ReferenceFactAttribute() => Skip = ReferenceData.SkipReason;
}

/// <summary>A theory that reads <see cref="ReferenceData"/>.</summary>
internal sealed class ReferenceTheoryAttribute : TheoryAttribute
{
    public ReferenceTheoryAttribute() => Skip = ReferenceData.SkipReason;
}
