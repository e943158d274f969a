using System.Runtime.InteropServices;
using ParquetSharp;

namespace SparkMl.Spark;

/// <summary>Unpacks pages with the Snappy and Zstandard that ParquetSharp's library holds, for one thread.</summary>
/// <remarks>It exports them on Linux and macOS. Where it does not, compressed pages are left to Arrow.</remarks>
internal sealed class PageCodecs : IDisposable
{
    private const string Library = "ParquetSharpNative";
    private const string SnappyEntry = "_ZN6snappy13RawUncompressEPKcmPc";
    private const string ZstdEntry = "ZSTD_decompressDCtx";
    private const DllImportSearchPath Beside = DllImportSearchPath.AssemblyDirectory | DllImportSearchPath.SafeDirectories;

    private static readonly bool AreExported = NativeLibrary.TryLoad(Library, typeof(PageCodecs).Assembly, Beside, out nint library)
        && NativeLibrary.TryGetExport(library, SnappyEntry, out _) && NativeLibrary.TryGetExport(library, ZstdEntry, out _);

    private nint _zstd;

    public static bool CanUnpack(Compression codec) =>
        codec == Compression.Uncompressed || (codec is Compression.Snappy or Compression.Zstd && AreExported);

    /// <summary>False unless the bytes fill the page exactly.</summary>
    public bool TryUnpack(Compression codec, ReadOnlySpan<byte> packed, Span<byte> page)
    {
        ref byte from = ref MemoryMarshal.GetReference(packed);
        ref byte to = ref MemoryMarshal.GetReference(page);
        switch (codec)
        {
            case Compression.Snappy:
                // It writes as much as its first number says.
                return new Thrift(packed, 0).ReadUnsigned() == page.Length && UnpackSnappy(ref from, (nuint)packed.Length, ref to) != 0;
            case Compression.Zstd:
                _zstd = _zstd == 0 ? CreateZstd() : _zstd;
                return _zstd != 0 && UnpackZstd(_zstd, ref to, (nuint)page.Length, ref from, (nuint)packed.Length) == (nuint)page.Length;
            default:
                return packed.Length == page.Length && packed.TryCopyTo(page);
        }
    }

    public void Dispose()
    {
        if (_zstd != 0)
        {
            _ = FreeZstd(_zstd);
            _zstd = 0;
        }
    }

    [DllImport(Library, EntryPoint = SnappyEntry)]
    [DefaultDllImportSearchPaths(Beside)]
    private static extern byte UnpackSnappy(ref byte packed, nuint packedLength, ref byte page);

    [DllImport(Library, EntryPoint = ZstdEntry)]
    [DefaultDllImportSearchPaths(Beside)]
    private static extern nuint UnpackZstd(nint context, ref byte page, nuint pageLength, ref byte packed, nuint packedLength);

    [DllImport(Library, EntryPoint = "ZSTD_createDCtx")]
    [DefaultDllImportSearchPaths(Beside)]
    private static extern nint CreateZstd();

    [DllImport(Library, EntryPoint = "ZSTD_freeDCtx")]
    [DefaultDllImportSearchPaths(Beside)]
    private static extern nuint FreeZstd(nint context);
}
