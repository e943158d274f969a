using System.Text;
using SparkMl.IO;
using SparkMl.Spark;

namespace SparkMl.Tests.IO;

public sealed class FormatTests : FileTest
{
    private static readonly Frame Small = Frame.FromColumns(("x", new[] { 1.5, 2, 3 }), ("t", new[] { "a", null, "c" }));

    [Fact]
    public void Parquet_is_known_by_its_content_and_workers_read_it_with_any_registry()
    {
        Small.WriteParquet(Folder.PathOf("table"));
        Small.WriteParquet(Folder.Write("parts/_k=1/part-0", ""));

        Frame frame = Frame.Read(Folder.PathOf("table"));
        FrameSource source = FileFormat.Find("parquet")!.Open(new Input(Folder.PathOf("table"), new(), Job.Default));

        frame.SourceDetails["format"].Should().Be("parquet");
        Rows(frame).Should().Equal("1.5|a", "2|~", "3|c");
        Rows(Frame.Read(Folder.PathOf("parts"))).Should().Equal("1.5|a|1", "2|~|1", "3|c|1");
        Rows(OnAWorker(source.Narrow(["t"]))).Should().Equal("a", "~", "c");
    }

    [Fact]
    public void Parquet_in_gzip_or_with_an_empty_part_is_refused()
    {
        Small.WriteParquet(Folder.Write("parts/part-0", ""));
        Folder.Write("parts/part-1", "");

        ShouldBeBad(() => Frame.Read(Folder.PathOf("parts")), "*part-1: it is cut short*");
        ShouldBeBad(() => Frame.Read(Folder.Write("a.gz", Gzip(File.ReadAllBytes(Folder.PathOf("parts/part-0"))))), "*a.gz: *Unpack*");
    }

    [Fact]
    public void A_registered_format_serves_writing_reading_streams_and_workers()
    {
        FileFormat.Register(new TallyFormat());
        string path = Folder.PathOf("counts.tally");

        Frame.FromColumns(("count", new[] { 3, 0, 1 })).Write(path);

        File.ReadAllText(path).Should().Be("TLLY\n|||\n\n|\n");
        Rows(Frame.Read(path)).Should().Equal("3", "0", "1");
        Rows(Frame.Read(new MemoryStream(Gzip("TLLY\n||\n")))).Should().Equal("2");
        Rows(OnAWorker(FileFormat.Find("tally")!.Open(new Input(path, new(), Job.Default)))).Should().Equal("3", "0", "1");
    }

    [Theory]
    [InlineData("csv", 3)]
    [InlineData("csv", 200_000)]
    [InlineData("gzip", 200_000)]
    [InlineData("libsvm", 200_000)]
    [InlineData("parquet", 3)]
    [InlineData("parquet", 200_000)]
    public void A_stream_is_read_from_where_it_stands_and_is_not_needed_afterwards(string format, int count)
    {
        var random = new Random(1);
        double[] values = Make.Values(count, _ => random.NextDouble());
        byte[] content = Encode(format, values);

        foreach (bool canSeek in new[] { true, false })
        {
            MemoryStream stream = canSeek ? new MemoryStream([0, 0, .. content]) : new Trickle([0, 0, .. content]);
            stream.ReadExactly(new byte[2]);

            Frame frame = Frame.Read(stream, new() { KeepInMemory = false });
            stream.CanRead.Should().BeTrue();
            stream.Dispose();

            frame.SourceDetails["format"].Should().Be(format == "gzip" ? "csv" : format);
            frame.ToNumbers("label").AsSpan().SequenceEqual(values).Should().BeTrue();
        }
    }

    [Fact]
    public void A_stream_can_be_held_to_a_format_and_its_mistakes_have_a_place()
    {
        Rows(Frame.ReadCsv(new MemoryStream("a\n1 2:3\n"u8.ToArray()), new() { Separator = ',' })).Should().Equal("1 2:3");
        Rows(Frame.ReadLibSvm(new MemoryStream("4\n"u8.ToArray()))).Should().Equal("4|0");
        ShouldBeBad(() => Frame.ReadParquet(new MemoryStream("a,b\n1,2\n"u8.ToArray())), "The stream: it is cut short*");
        ShouldBeBad(() => Frame.Read(new MemoryStream("a,b\n1,2\n3,4\n5\n6,7\n"u8.ToArray())), "The stream, line 4, column 'b': *");
        ShouldBeBad(() => Frame.Read(new MemoryStream()), "The stream holds no data.");
    }

    private static Frame OnAWorker(FrameSource source)
    {
        using var sent = new MemoryStream();
        Archive.Write(source.Recipe!, sent);
        sent.Position = 0;
        return Frame.From(Archive.Read<ISourceRecipe>(sent, Registry.Core).Open(_ => { }));
    }

    private byte[] Encode(string format, double[] values)
    {
        if (format == "parquet")
        {
            Frame.FromColumns(("label", values)).WriteParquet(Folder.PathOf("a"));
            return File.ReadAllBytes(Folder.PathOf("a"));
        }

        string text = format == "libsvm"
            ? string.Concat(values.Select(value => $"{Display.Number(value)} 1:1\n"))
            : $"label\n{string.Join('\n', values.Select(Display.Number))}\n";
        return format == "gzip" ? Gzip(text) : Encoding.UTF8.GetBytes(text);
    }

    /// <summary>Cannot seek, and gives less than is asked for, as a socket does.</summary>
    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 1000));
    }

    /// <summary>A line of strokes for each count.</summary>
    private sealed class TallyFormat : FileFormat
    {
        public override string Name => "tally";

        public override OutputFormat Output { get; } = new([".tally"], "Strokes are written as .tally");

        public override bool Recognises(Input input) => input.Parts[0].Signature.SequenceEqual("TLLY"u8);

        public override FrameSource Open(Input input)
        {
            using InputReader content = input.Parts[0].Open();
            var bytes = new byte[100];
            string[] lines = Encoding.ASCII.GetString(bytes, 0, content.Fill(bytes)).Split('\n')[1..^1];
            var schema = new Schema(Field.Number("count"));
            var chunk = new Chunk(lines.Length, _ => [NumericColumn.Of(Array.ConvertAll(lines, line => (double)line.Length))], 0);
            return new ChunkedSource(input, schema, [chunk], input.Describe(Name), ReadRecipe.Of(Name, input, schema));
        }

        public override void Write(Frame frame, Stream stream, Job job)
        {
            IEnumerable<string> lines = frame.ToNumbers("count").Select(count => new string('|', (int)count) + "\n");
            stream.Write(Encoding.ASCII.GetBytes("TLLY\n" + string.Concat(lines)));
        }
    }
}
