namespace BayesianClosure;

/// <summary>Writes a file so that a reader, or a crash, finds the old content or the new and never a part.</summary>
internal static class AtomicFile
{
    /// <summary>Lets <paramref name="write"/> fill a temporary file beside the target, then renames it.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string temporary = TemporaryBeside(path);
        try
        {
            using (FileStream stream = Create(temporary, path))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>Fails now if <see cref="Write"/> could not create the file, so that no long work is lost.</summary>
    public static void CheckWritable(string path)
    {
        string temporary = TemporaryBeside(path);
        Create(temporary, path).Dispose();
        File.Delete(temporary);
    }

    private static string TemporaryBeside(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return Directory.Exists(path)
            ? throw new IOException($"Cannot write '{path}': it is a folder. Give the name of a file.")
            : $"{Path.GetFullPath(path)}.{Path.GetRandomFileName()}.tmp";
    }

    private static FileStream Create(string temporary, string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(temporary)!);
            return new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot write '{path}': its folder cannot be created or written to. Choose another folder.", error);
        }
    }
}
