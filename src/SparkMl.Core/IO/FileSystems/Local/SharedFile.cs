using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>Opens files for reading, whatever other programs are doing with them.</summary>
internal static partial class SharedFile
{
    public static FileStream OpenRead(string path) => new(OpenHandle(path), FileAccess.Read);

    private static SafeFileHandle OpenHandle(string path)
    {
        try
        {
            return File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        }
        catch (IOException error) when (IsLocked(error))
        {
            // On Unix, .NET insists on an advisory lock that other readers, such as cat, never ask for.
            int closeOnExec = OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;
            int descriptor = Open(Path.GetFullPath(path), closeOnExec);
            if (descriptor < 0)
            {
                throw;
            }

            return new SafeFileHandle(descriptor, ownsHandle: true);
        }
    }

    // The code is the system's EWOULDBLOCK.
    private static bool IsLocked(IOException error) =>
        (OperatingSystem.IsLinux() && error.HResult == 11) || (OperatingSystem.IsMacOS() && error.HResult == 35);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
