namespace BayesianClosure.Data;

/// <summary>The formats that an extension can pick.</summary>
internal enum FileFormat
{
    Csv,
    Npy,
    NetCdf,
}
