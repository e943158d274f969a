namespace SparkMl.Spark;

/// <summary>Reads from a footer where each chunk's first page lies, which ParquetSharp does not tell.</summary>
internal static class ChunkStarts
{
    // The numbers of fields in parquet.thrift.
    private const int RowGroups = 4;
    private const int Encryption = 8;
    private const int Columns = 1;
    private const int MetaData = 3;
    private const int DataPageOffset = 9;
    private const int DictionaryPageOffset = 11;

    /// <summary>For each row group and leaf. Null if the file is encrypted, or its footer is unusual.</summary>
    public static long[][]? Find(ReadOnlySpan<byte> footer)
    {
        try
        {
            Span<long> file = stackalloc long[Encryption + 1];
            new Thrift(footer, 0).ReadFields(file);
            return file[Encryption] == Thrift.Absent ? OfGroups(footer, file[RowGroups]) : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static long[][] OfGroups(ReadOnlySpan<byte> footer, long position)
    {
        var groups = new Thrift(footer, position);
        var starts = new long[groups.ReadListLength()][];
        Span<long> group = stackalloc long[Columns + 1];
        for (int i = 0; i < starts.Length; i++)
        {
            groups.ReadFields(group);
            starts[i] = OfChunks(footer, group[Columns]);
        }

        return starts;
    }

    private static long[] OfChunks(ReadOnlySpan<byte> footer, long position)
    {
        var chunks = new Thrift(footer, position);
        var starts = new long[chunks.ReadListLength()];
        Span<long> chunk = stackalloc long[MetaData + 1];
        Span<long> details = stackalloc long[DictionaryPageOffset + 1];
        for (int i = 0; i < starts.Length; i++)
        {
            chunks.ReadFields(chunk);
            new Thrift(footer, chunk[MetaData]).ReadFields(details);
            long dictionary = details[DictionaryPageOffset];
            starts[i] = dictionary > 0 ? Math.Min(dictionary, details[DataPageOffset]) : details[DataPageOffset];
        }

        return starts;
    }
}
