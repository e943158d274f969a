using ParquetSharp;

namespace SparkMl.Spark;

/// <summary>What the footer tells about one leaf of the schema in one row group.</summary>
/// <param name="Values">Its values, counting each null and each empty list as one.</param>
/// <param name="StoredBytes">Its size in the file.</param>
/// <param name="UnpackedBytes">Its size without compression.</param>
/// <param name="IsDictionary">Whether its text is stored as positions in a dictionary, all or nearly all of it.</param>
/// <param name="Extremes">The least and the greatest of its 64-bit integers, if the writer noted them.</param>
internal sealed record ColumnChunk(long Values, long StoredBytes, long UnpackedBytes, bool IsDictionary, long[]? Extremes)
{
    public Compression Codec { get; private init; }

    /// <summary>Where its first page lies, if <see cref="PageReader" /> can read them all.</summary>
    public long? Start { get; private init; }

    public static ColumnChunk Of(ColumnChunkMetaData chunk, long? start)
    {
        PhysicalType type = chunk.Type;
        Compression codec = chunk.Compression;
        Encoding[] encodings = chunk.Encodings;
        return new ColumnChunk(
            chunk.NumValues,
            chunk.TotalCompressedSize,
            chunk.TotalUncompressedSize,
            type == PhysicalType.ByteArray && HoldsDictionary(chunk, encodings),
            type == PhysicalType.Int64 ? ExtremesOf(chunk) : null)
        {
            Codec = codec,
            Start = Array.TrueForAll(encodings, IsCommon) && PageCodecs.CanUnpack(codec) ? start : null,
        };
    }

    // Writers name the oldest packing for levels that they leave out.
    private static bool IsCommon(Encoding encoding) =>
        encoding is Encoding.Plain or Encoding.PlainDictionary or Encoding.RleDictionary or Encoding.Rle or Encoding.BitPacked;

    // Writers go on without the dictionary once it is full. A value then takes four bytes for its length alone, or is a delta.
    private static bool HoldsDictionary(ColumnChunkMetaData chunk, Encoding[] encodings)
    {
        bool hasDictionary = false;
        bool hasDeltas = false;
        foreach (Encoding encoding in encodings)
        {
            hasDictionary |= encoding is Encoding.PlainDictionary or Encoding.RleDictionary;
            hasDeltas |= encoding is Encoding.DeltaByteArray or Encoding.DeltaLengthByteArray;
        }

        return hasDictionary && !hasDeltas && chunk.TotalUncompressedSize < sizeof(int) * chunk.NumValues;
    }

    private static long[]? ExtremesOf(ColumnChunkMetaData chunk)
    {
        using Statistics? statistics = chunk.Statistics;
        return statistics is Statistics<long> { HasMinMax: true } known ? [known.Min, known.Max] : null;
    }
}
