using System.Globalization;

namespace SparkMl.IO;

/// <summary>Finds where a path really leads, as the system does.</summary>
internal sealed class RealPath
{
    private const int MaxLinks = 40;

    private readonly string _given;
    private int _links;

    /// <exception cref="IOException">The links lead in a circle.</exception>
    public RealPath(string path)
    {
        _given = path;

        // Windows takes .. off a path before it looks at links.
        string full = OperatingSystem.IsWindows() ? Path.GetFullPath(path)
            : Path.IsPathRooted(path) ? path
            : Path.Combine(Environment.CurrentDirectory, path);
        Target = full.StartsWith(@"\\.\", StringComparison.Ordinal) ? full : Follow("", full, endsPath: true);
    }

    /// <summary>The full path, with the links in all of its parts followed. The last parts need not exist.</summary>
    public string Target { get; }

    /// <summary>Whether the path names a file that some process has open, as <c>/proc/7/fd/1</c> does.</summary>
    public bool IsOpenFile { get; private set; }

    /// <summary>The descriptor of this process that the path names, such as 1 for <c>/dev/stdout</c>.</summary>
    public int? Descriptor { get; private set; }

    public static string Of(string path) => new RealPath(path).Target;

    /// <summary>The path itself, unless .NET would misread it: it takes <c>link/..</c> for the folder that holds the link.</summary>
    public static string ForOpening(string path)
    {
        if (!path.Contains("..", StringComparison.Ordinal) || Array.IndexOf(path.Split('/'), "..") < 0)
        {
            return path;
        }

        string target = Of(path);
        return target == Of(Path.GetFullPath(path)) ? path : target;
    }

    // One part at a time, because .. after a link leaves the folder that the link leads to.
    private string Follow(string reached, string path, bool endsPath)
    {
        string root = Path.GetPathRoot(path) ?? "";
        reached = root.Length > 0 ? root : reached;
        string[] parts = path[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries);
        for (int i = 0; i < parts.Length; i++)
        {
            bool isLast = endsPath && i == parts.Length - 1;
            if (isLast && !IsOpenFile)
            {
                NoteDescriptor(reached, parts[i]);
            }

            string next = Path.GetFullPath(Path.Combine(reached, parts[i]));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                reached = next;
                continue;
            }

            _links++;
            if (_links > MaxLinks)
            {
                throw new IOException($"The links at {_given} lead in a circle.");
            }

            reached = Follow(reached, target, isLast);
        }

        return reached;
    }

    private void NoteDescriptor(string folder, string name)
    {
        string[] parts = folder.Split('/');
        IsOpenFile = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && parts is ["", "dev", "fd"] or ["", "proc", _, "fd"] or ["", "proc", _, "task", _, "fd"];
        if (IsOpenFile && (parts[1] == "dev" || parts[2] == new FileInfo("/proc/self").LinkTarget))
        {
            Descriptor = number;
        }
    }
}
