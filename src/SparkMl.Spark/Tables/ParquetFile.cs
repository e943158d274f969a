using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace SparkMl.Spark;

/// <summary>An open Parquet file, for one thread. Whatever goes wrong in it is an error that names it.</summary>
internal sealed class ParquetFile : IDisposable
{
    public const string Damaged = "it is cut short or damaged, or is not Parquet.";

    private const int MaxValuesPerChunk = 1 << 29;

    private readonly InputFile _file;
    private readonly ParquetBytes _stream;
    private readonly ParquetReader _reader;

    public ParquetFile(string path)
        : this(new InputFile(path))
    {
    }

    public ParquetFile(InputFile file)
    {
        if (file.IsGzip)
        {
            throw file.Bad("Parquet compresses itself, and cannot be read inside gzip. Unpack the file.");
        }

        _file = file;
        _stream = new ParquetBytes(file);
        try
        {
            _reader = Guard(() => ParquetReader.CreateAsync(
                _stream, new() { UseBigDecimal = true, UseDateOnlyTypeForDates = true }).GetAwaiter().GetResult());
            Schema = Guard(() => _reader.Schema);
            GroupSizes = Guard(() => _reader.Metadata!.RowGroups.ConvertAll(group => int.CreateChecked(uint.CreateChecked(group.NumRows))));
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public ParquetSchema Schema { get; }

    public List<int> GroupSizes { get; }

    /// <summary>The schema as Spark wrote it, in JSON, if it did.</summary>
    public string? SparkSchema => Guard(() => _reader.CustomMetadata.GetValueOrDefault(SparkSchemaJson.Key));

    public ColumnMetaData Chunk(int group, DataField field) => Guard(() => _reader.OpenRowGroupReader(group).GetMetadata(field)!.MetaData!);

    public Leaf Read(int group, DataField field, bool asText, CancellationToken cancellation) => Guard(() =>
    {
        long count = Chunk(group, field).NumValues;
        if (count > MaxValuesPerChunk)
        {
            throw Bad(
                $"a row group has more than {Display.Count(MaxValuesPerChunk)} values in {Display.Quote(field.Name)}. Write smaller ones.");
        }

        if (Chunk(group, field).Codec == CompressionCodec.LZ4)
        {
            Unpack(Chunk(group, field));
        }

        Leaf leaf = new LeafDecoder(_reader.OpenRowGroupReader(group), field, (int)count, asText, cancellation).Decode();
        return leaf.RowCount == GroupSizes[group] ? leaf : throw new InvalidDataException("A column and its row group differ in length.");
    });

    public BadDataException Bad(string problem, Exception? cause = null) => _file.Bad(problem, cause);

    public void Dispose() => _stream.Dispose();

    // The reader is told that the chunk lies uncompressed beyond the end of the file.
    private void Unpack(ColumnMetaData chunk)
    {
        _stream.Position = chunk.DictionaryPageOffset is > 0 and long first ? Math.Min(first, chunk.DataPageOffset) : chunk.DataPageOffset;
        var packed = new byte[Math.Min(chunk.TotalCompressedSize, _stream.Length)];
        _stream.ReadExactly(packed);
        byte[] plain = new HadoopLz4(packed).Unpack();
        chunk.Codec = CompressionCodec.UNCOMPRESSED;
        chunk.TotalCompressedSize = plain.Length;
        chunk.DictionaryPageOffset = null;
        chunk.DataPageOffset = _stream.Append(plain);
    }

    // Parquet.Net meets damage with exceptions of every kind.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (OperationCanceledException or SparkMlException))
        {
            throw Bad($"{Damaged} {Display.Printable(error.Message, 200)}", error);
        }
    }
}
