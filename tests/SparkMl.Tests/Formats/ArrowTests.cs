using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using SparkMl.Arrow;
using SparkMl.Tests.IO;

namespace SparkMl.Tests.Formats;

public sealed class ArrowTests : ScanTest
{
    private static readonly Frame Table = Frame.FromColumns(
        ("x", new[] { 0.1, double.NaN, 3 }),
        ("id", new long?[] { 9007199254740993, null, 1 }),
        ("t", new[] { "é", null, "" }),
        ("day", new DateOnly?[] { new(2024, 1, 5), null, null }),
        ("v", new[,] { { 0.5f, float.NaN }, { float.NaN, float.NaN }, { 1, 2 } }));

    private static readonly string[] TableRows = ["0.1|9007199254740993|é|2024-01-05|0.5 NaN", "NaN|~|~|~|NaN NaN", "3|1||~|1 2"];

    [Fact]
    public void Batches_and_frames_share_their_memory_in_both_directions()
    {
        double[] numbers = [0.1, 0.2, 0.3];
        double[] vectors = [0.1, 1, 2, 3, 4, 5];
        long[] wholes = [1, 2, long.MaxValue];
        var schema = new Schema(Field.Number("x"), Field.Vector("v", 2), Field.Of("id", ColumnType.Integer));
        var rows = new Partition(schema, [NumericColumn.Of(numbers), NumericColumn.Of(vectors, 2), new WholeColumn(wholes)]);

        RecordBatch batch = Frame.From(rows).ToArrow().Single();
        Partition back = Frame.FromArrow(batch.Slice(1, 2)).Collect();

        ((DoubleArray)batch.Column(0)).Values.Overlaps(numbers).Should().BeTrue();
        ((DoubleArray)((FixedSizeListArray)batch.Column(1)).Values).Values.Overlaps(vectors).Should().BeTrue();
        ((Int64Array)batch.Column(2)).Values.Overlaps(wholes).Should().BeTrue();
        back.Numbers("x").View<double>(0, 2, []).Overlaps(numbers).Should().BeTrue();
        back.Numbers("v").View<double>(0, 2, []).Overlaps(vectors).Should().BeTrue();
        ((WholeColumn)back.Values("id")).Values.Overlaps(wholes).Should().BeTrue();
        Rows(Frame.From(back)).Should().Equal("0.2|2 3|2", "0.3|4 5|9223372036854775807");
    }

    [Fact]
    public void A_frame_keeps_native_batches_alive_and_cuts_the_standard_partitions_from_them()
    {
        static RecordBatch Batch(int first, int count) =>
            BatchOf(("x", new DoubleArray.Builder().AppendRange(Enumerable.Range(first, count).Select(i => i + 0.1)).Build()));

        Frame frame = Frame.FromArrow([Batch(0, 10), Batch(10, 0), Batch(10, 40_000)]);
        GC.Collect();
        GC.WaitForPendingFinalizers();

        frame.RowOffsets().Should().Equal(0, 32_768, 40_010);
        frame.ToNumbers("x").SequenceEqual(Enumerable.Range(0, 40_010).Select(i => i + 0.1)).Should().BeTrue();
    }

    [Fact]
    public void A_model_learns_from_shared_columns()
    {
        Frame rows = Frame.FromColumns(("features", new[,] { { 0.1 }, { 5.1 } }), ("label", new long[] { 7, 9 }));
        Frame shared = Frame.FromArrow(rows.ToArrow());

        new KnnClassifier { K = 1 }.Fit(shared).Transform(shared).ToNumbers("prediction").Should().Equal(7, 9);
    }

    [Fact]
    public void Nulls_and_frames_without_rows_survive_batches()
    {
        Rows(Frame.FromArrow(Table.ToArrow())).Should().Equal(TableRows);
        Frame.FromArrow(Frame.From(Table.Head(0)).ToArrow()).Schema.ToString().Should().Be(Table.Schema.ToString());
        ShouldBeBad(() => Frame.FromArrow([]), "There is no batch*");
    }

    [Theory]
    [InlineData("a.feather", "arrow")]
    [InlineData("a.arrow.gz", "arrow")]
    [InlineData("a.arrows", "arrows")]
    public void A_file_gives_back_what_was_written(string name, string format)
    {
        Table.Write(Folder.PathOf(name));
        Frame frame = Frame.Read(Folder.PathOf(name), job: Listening);

        frame.Schema.Select(field => field.Type).Should().Equal(Table.Schema.Select(field => field.Type));
        frame.SourceDetails["format"].Should().Be(format);
        Rows(frame).Should().Equal(TableRows);
        Warnings.Should().BeEmpty();
    }

    [Fact]
    public void Wide_sparse_vectors_stay_sparse()
    {
        NumericColumn words = NumericColumn.Sparse(1_000_000, [0, 1, 2], [7, 999_999], [1, 2]);
        Frame.From(new Partition(new Schema(Field.Vector("v", words.Width)), [words])).Write(Folder.PathOf("a.arrow"));

        new FileInfo(Folder.PathOf("a.arrow")).Length.Should().BeLessThan(10_000);
        Frame.Read(Folder.PathOf("a.arrow")).Collect().Numbers("v")[1, 999_999].Should().Be(2);
    }

    [Theory]
    [InlineData(false, CompressionCodecType.Lz4Frame)]
    [InlineData(true, CompressionCodecType.Zstd)]
    public void Compressed_batches_with_dictionaries_and_views_are_read_in_any_order(bool isStream, CompressionCodecType codec)
    {
        StringArray cities = new StringArray.Builder().Append("Lima").Append("Oslo").Build();
        RecordBatch Batch(int first)
        {
            int[] rows = [.. Enumerable.Range(first, 5_000)];
            Int8Array codes = new Int8Array.Builder().AppendRange(rows.Select(row => (sbyte)(row % 2))).Build();
            return BatchOf(
                ("city", new DictionaryArray(new DictionaryType(Int8Type.Default, StringType.Default, ordered: false), codes, cities)),
                ("note", new StringViewArray.Builder().AppendRange(rows.Select(row => $"more than twelve bytes {row}")).Build()));
        }

        string path = Folder.Write("data", Encode(isStream, codec, Batch(0), Batch(5_000), Batch(10_000)));
        Frame frame = Frame.Read(path, new() { KeepInMemory = false });

        Rows(frame)[^2..].Should().Equal("Lima|more than twelve bytes 14998", "Oslo|more than twelve bytes 14999");
        Rows(frame.Select("note"))[5_000].Should().Be("more than twelve bytes 5000");
    }

    [Fact]
    public void Workers_read_a_folder_as_one_process_does()
    {
        Table.Write(Folder.Write("parts/k=1/a.arrow", ""));
        Table.Write(Folder.Write("parts/k=2/b.arrows", ""));

        ShouldReadAlike(Folder.PathOf("parts"), new(), 2).Should().Contain("k: number");
        Rows(Frame.Read(Folder.PathOf("parts"), job: Cluster(2)).Select("k"), Cluster(2)).Should().Equal("1", "1", "1", "2", "2", "2");
        Table.Select("x").Write(Folder.PathOf("parts/k=2/c.arrow"));
        ShouldBeBad(() => Frame.Read(Folder.PathOf("parts")), "*c.arrow: its columns differ from those of *a.arrow*");
    }

    [Fact]
    public void Damage_is_told_and_text_is_not_mistaken_for_Arrow()
    {
        byte[] file = Encode(isStream: false, codec: null, [.. Table.ToArrow()]);
        byte[] stream = Encode(isStream: true, codec: null, [.. Table.ToArrow()]);

        ShouldBeBad(() => Frame.Read(Folder.Write("a", file[..^20])), "*a: it is cut short, damaged*");
        ShouldBeBad(() => Frame.Read(Folder.Write("a", stream[..^20])), "*a: it is cut short, damaged*");
        ShouldBeBad(() => Frame.Read(Folder.Write("a", [.. stream, .. stream])), "*more data follows*");
        Rows(Frame.Read(new MemoryStream(stream[..^8]), job: Listening)).Should().Equal(TableRows);
        Warnings.Should().ContainSingle().Which.Should().Contain("may be cut short");
        Read("ARROW1,b\n1,2\n").SourceDetails["format"].Should().Be("csv");
    }

    private static RecordBatch BatchOf(params (string Name, IArrowArray Values)[] columns) => new(
        new Apache.Arrow.Schema(columns.Select(column => new Apache.Arrow.Field(column.Name, column.Values.Data.DataType, true)), null),
        columns.Select(column => column.Values),
        columns[0].Values.Length);

    private static byte[] Encode(bool isStream, CompressionCodecType? codec, params RecordBatch[] batches)
    {
        using var bytes = new MemoryStream();
        var options = new IpcOptions { CompressionCodec = codec, CompressionCodecFactory = new CompressionCodecFactory() };
        using ArrowStreamWriter writer = isStream
            ? new ArrowStreamWriter(bytes, batches[0].Schema, leaveOpen: true, options)
            : new ArrowFileWriter(bytes, batches[0].Schema, leaveOpen: true, options);
        System.Array.ForEach(batches, writer.WriteRecordBatch);
        writer.WriteEnd();
        return bytes.ToArray();
    }
}
