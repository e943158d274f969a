namespace SparkMl.IO;

/// <summary>Writes a file whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>Writes beside the target and renames on success, so a failure leaves the old file, or none, and no debris.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var target = new FileInfo(path);
        if (IsDevice(target))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        target = target.LinkTarget is null ? target : new FileInfo(target.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        if (Directory.Exists(target.FullName))
        {
            throw new IOException($"Cannot write {Display.Printable(path)}: it is a folder.");
        }

        string draft = Path.Combine(target.DirectoryName!, $".sparkml-{Guid.NewGuid():N}.tmp");
        FileStream stream = CreateDraft(draft, path);
        try
        {
            using (stream)
            {
                if (target.Exists && !OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, target.UnixFileMode);
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target.FullName, overwrite: true);
        }
        catch (IOException error) when (error.Message.Contains(draft, StringComparison.Ordinal))
        {
            throw new IOException(error.Message.Replace(draft, Display.Printable(path), StringComparison.Ordinal), error);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Removes what writers that were killed have left in a folder.</summary>
    public static void RemoveDrafts(string folder) => Array.ForEach(Directory.GetFiles(folder, ".sparkml-*.tmp"), File.Delete);

    // Renaming over /dev/stdout or /dev/null would replace the device. /dev/shm holds ordinary files.
    private static bool IsDevice(FileInfo target) => !OperatingSystem.IsWindows() && target.DirectoryName is "/dev" or "/dev/fd";

    private static FileStream CreateDraft(string draft, string path)
    {
        try
        {
            return new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string reason = error is DirectoryNotFoundException or FileNotFoundException ? "does not exist" : "does not allow a new file";
            throw new IOException($"Cannot write {Display.Printable(path)}: its folder {reason}.", error);
        }
    }
}
