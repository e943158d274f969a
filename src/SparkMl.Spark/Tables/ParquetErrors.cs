namespace SparkMl.Spark;

/// <summary>Tells damage from the other reasons for which Arrow cannot read a file. Only its message says which it is.</summary>
internal static class ParquetErrors
{
    public const string Damaged = "it is cut short or damaged, or is not Parquet.";

    private const int LongestDetail = 200;

    /// <summary>Whether an exception says by itself what went wrong.</summary>
    public static bool SpeaksForItself(Exception error) => error is OperationCanceledException or SparkMlException or OutOfMemoryException;

    public static bool IsMissingLibrary(Exception error) =>
        error.GetBaseException() is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException;

    public static IOException MissingLibrary(Exception cause) => new(
        "Parquet needs the native library ParquetSharpNative, which cannot be loaded. It exists for x64 and Arm64 on Windows, macOS " +
        "and Linux with glibc, and must lie beside a published program.",
        cause);

    public static Exception Explain(Exception error, InputFile file)
    {
        if (IsMissingLibrary(error))
        {
            return MissingLibrary(error);
        }

        string detail = Display.Printable(error.Message, LongestDetail);
        bool Mentions(params string[] signs) => signs.Any(sign => error.Message.Contains(sign, StringComparison.OrdinalIgnoreCase));
        if (Mentions("out of memory", "bad_alloc", "malloc of size", "realloc of size"))
        {
            return new JobTooLargeException($"{file.Name}: there is not enough memory to read a row group. {detail}", error);
        }

        if (Mentions("encrypt", "decrypt"))
        {
            return file.Bad("it is encrypted, and cannot be read. Write a copy without encryption.", error);
        }

        bool isUnsupported = error is NotSupportedException || Mentions("NotImplemented", "not implemented", "not yet implemented", "LZO");
        return file.Bad(isUnsupported ? $"it uses a feature of Parquet that cannot be read. {detail}" : $"{Damaged} {detail}", error);
    }
}
