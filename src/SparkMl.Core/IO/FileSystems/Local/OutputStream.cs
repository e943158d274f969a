using System.Runtime.InteropServices;

namespace SparkMl.IO;

/// <summary>Passes writes on, and turns each way in which they fail into an <see cref="IOException" /> that names the output.</summary>
/// <param name="inner">A stream without a buffer, which stays open.</param>
/// <param name="name">What errors call the output.</param>
internal sealed class OutputStream(Stream inner, string name) : Stream
{
    public const int BrokenPipe = 32;

    private const int LargestErrno = 4095;
    private const PosixSignal FileSizeExceeded = (PosixSignal)25;

    // By default the signal ends the process before it can remove its draft. It is handled some time after the write that raised it,
    // so the handler has to stay.
    private static readonly Lazy<PosixSignalRegistration?> SurvivesSizeLimit = new(() =>
        OperatingSystem.IsLinux() || OperatingSystem.IsMacOS() || OperatingSystem.IsFreeBSD()
            ? PosixSignalRegistration.Create(FileSizeExceeded, signal => signal.Cancel = true)
            : null);

    /// <summary>Whether bytes may only follow each other, also in a file that could seek.</summary>
    public bool OnlyAppends { get; init; }

    /// <summary>Whether the reader is free to leave early, as <c>head</c> does.</summary>
    public bool IsStandardOutput { get; init; }

    public override bool CanRead => false;

    public override bool CanSeek => !OnlyAppends && inner.CanSeek;

    public override bool CanWrite => true;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    /// <summary>Whether .NET reports a refusal of the system in this way. A file-size limit comes as an argument out of range.</summary>
    public static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    public static WriteException Failure(string name, Exception error) => new(name, Reason(error), error);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _ = SurvivesSizeLimit.Value;
        try
        {
            inner.Write(buffer);
        }
        catch (Exception error) when (IsFailure(error) && !(IsStandardOutput && error.HResult == BrokenPipe))
        {
            throw Failure(name, error);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void SetLength(long value) => throw new NotSupportedException();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    // The messages of .NET name the draft, which the user has never heard of.
    private static string Reason(Exception error) => error switch
    {
        ArgumentOutOfRangeException => "it would exceed the limit on the size of a file",
        { InnerException: IOException cause } => Reason(cause),
        { HResult: > 0 and <= LargestErrno } => Marshal.GetPInvokeErrorMessage(error.HResult).ToLowerInvariant(),
        _ => error.Message.TrimEnd('.'),
    };
}
