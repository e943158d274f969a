using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.Versioning;
using SparkMl.IO;
using SparkMl.Spark;

namespace SparkMl.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class OutputFileTests : IDisposable
{
    private const string Csv = "x,label\n1,2\n2,4\n";

    private static readonly Frame Rows = Frame.FromColumns(("x", new[] { 1.0, 2 }), ("label", new[] { 2.0, 4 }));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [LinuxFact]
    public void Links_lead_where_the_system_takes_them_and_stay_links()
    {
        string data = _folder.Write("real/data.csv", "old");
        string bystander = _folder.Write("data.csv", "bystander");
        Directory.CreateSymbolicLink(_folder.PathOf("cur"), Directory.CreateDirectory(_folder.PathOf("real/deep")).FullName);
        File.CreateSymbolicLink(_folder.PathOf("real/deep/link.csv"), "../data.csv");
        File.CreateSymbolicLink(_folder.PathOf("dangling.csv"), "cur/../new.csv");
        File.SetUnixFileMode(data, UnixFileMode.UserRead | UnixFileMode.GroupWrite);

        Rows.WriteCsv(_folder.PathOf("cur/link.csv"));
        Rows.WriteCsv(_folder.PathOf("cur/../data.csv"));
        Rows.WriteCsv(_folder.PathOf("dangling.csv"));

        File.ReadAllText(bystander).Should().Be("bystander");
        File.ReadAllText(data).Should().Be(Csv);
        File.ReadAllText(_folder.PathOf("real/new.csv")).Should().Be(Csv);
        File.GetUnixFileMode(data).Should().Be(UnixFileMode.UserRead | UnixFileMode.GroupWrite);
        new FileInfo(_folder.PathOf("cur/link.csv")).LinkTarget.Should().Be("../data.csv");
    }

    [LinuxFact]
    public void A_loop_of_links_is_an_error()
    {
        File.CreateSymbolicLink(_folder.PathOf("a.csv"), "b.csv");
        File.CreateSymbolicLink(_folder.PathOf("b.csv"), "a.csv");

        Rows.Invoking(rows => rows.WriteCsv(_folder.PathOf("a.csv"))).Should().Throw<IOException>().WithMessage("*a.csv*circle*");
    }

    [LinuxFact]
    public async Task A_named_pipe_gets_each_format_and_stays_a_pipe()
    {
        Transformer model = new ShortestPaths { SrcCol = "x", DstCol = "label", Sources = [1] }.Fit(Rows);

        string csv = await ThroughPipe("rows.csv", path => Rows.WriteCsv(path));
        string parquet = await ThroughPipe("rows.parquet", path => Rows.WriteParquet(path));
        string saved = await ThroughPipe("m.sparkml", path => model.Save(path));

        File.ReadAllText(csv).Should().Be(Csv);
        Make.Cells(Frame.ReadParquet(parquet)).Should().Equal(Make.Cells(Rows));
        Make.Bytes(Transformer.Load(saved, Registry.BuiltIn)).Should().Equal(Make.Bytes(model));
    }

    [LinuxFact]
    public void The_wait_for_a_reader_can_be_cancelled()
    {
        string pipe = MakePipe("rows.csv");
        using var stop = new CancellationTokenSource(millisecondsDelay: 50);

        Rows.Invoking(rows => rows.WriteCsv(pipe, job: new Job { Cancellation = stop.Token })).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void A_failure_leaves_an_empty_file_as_it_does_any_other()
    {
        string path = _folder.Write("empty.sparkml", "");

        FluentActions.Invoking(() => Files.Write(path, OutputFormat.Document, WriteAndFail)).Should().Throw<InvalidOperationException>();

        Directory.GetFileSystemEntries(_folder.Root).Should().Equal(path);
        File.ReadAllBytes(path).Should().BeEmpty();

        static void WriteAndFail(Stream file)
        {
            file.Write(new byte[1 << 20]);
            throw new InvalidOperationException();
        }
    }

    [Theory]
    [InlineData("out.parquet.gz")]
    [InlineData("out.csv.zst")]
    [InlineData("out.XLSX")]
    [InlineData("out.json.gz")]
    public void A_name_that_promises_another_format_is_refused(string name)
    {
        string path = _folder.PathOf(name);
        Transformer model = new ShortestPaths { SrcCol = "x", DstCol = "label", Sources = [1] }.Fit(Rows);
        Action[] writes =
            [() => Rows.WriteCsv(path), () => Rows.WriteParquet(path), () => Rows.WriteCsvParts(path), () => model.Save(path)];

        writes.Should().AllSatisfy(write => write.Should().Throw<IOException>().WithMessage($"Cannot write *{name}*its name promises*"));
        Directory.GetFileSystemEntries(_folder.Root).Should().BeEmpty();
    }

    [Fact]
    public void Names_that_can_be_honoured_are()
    {
        Rows.WriteCsv(_folder.PathOf("a.tsv.gz"), new() { GuardFormulas = false });
        Rows.WriteCsv(_folder.PathOf("b.tsv"), new() { Separator = ',' });

        using var unpacked = new StreamReader(new GZipStream(File.OpenRead(_folder.PathOf("a.tsv.gz")), CompressionMode.Decompress));
        unpacked.ReadToEnd().Should().Be(Csv.Replace(',', '\t'));
        File.ReadAllText(_folder.PathOf("b.tsv")).Should().Be(Csv);
    }

    [Theory]
    [InlineData("made/deep/out")]
    [InlineData("there")]
    public void Interrupted_parts_leave_the_folders_as_they_were(string name)
    {
        string there = Directory.CreateDirectory(_folder.PathOf("there")).FullName;
        using var stop = new CancellationTokenSource();
        bool StopAfterAPart()
        {
            if (Directory.GetFiles(_folder.Root, "part-*", SearchOption.AllDirectories).Length > 0)
            {
                stop.Cancel();
            }

            return true;
        }

        Frame rows = Frame.FromColumns(("x", Make.Values(20, row => row))).Repartition(20).Filter(_ => StopAfterAPart());

        rows.Invoking(it => it.WriteCsvParts(_folder.PathOf(name), job: Make.On(1) with { Cancellation = stop.Token }))
            .Should().Throw<OperationCanceledException>();
        Directory.GetFileSystemEntries(_folder.Root, "*", SearchOption.AllDirectories).Should().Equal(there);
    }

    [Fact]
    public void What_a_killed_run_left_is_no_obstacle_to_the_next()
    {
        _folder.Write("out/.sparkml-0123.tmp/part-0000007.csv", "stale");

        Rows.WriteCsvParts(_folder.PathOf("out"));

        Directory.GetFileSystemEntries(_folder.PathOf("out")).Select(Path.GetFileName)
            .Should().BeEquivalentTo("part-0000000.csv", "_SUCCESS");
    }

    private string MakePipe(string name)
    {
        using var mkfifo = Process.Start("mkfifo", [_folder.PathOf(name)]);
        mkfifo.WaitForExit();
        return _folder.PathOf(name);
    }

    private async Task<string> ThroughPipe(string name, Action<string> write)
    {
        string pipe = MakePipe(name);
        Task<byte[]> reading = Task.Run(() => File.ReadAllBytes(pipe));
        write(pipe);
        new FileInfo(pipe).Length.Should().Be(0, "a file in the pipe's place would hold the bytes");
        return _folder.Write($"copy-{name}", await reading);
    }
}
