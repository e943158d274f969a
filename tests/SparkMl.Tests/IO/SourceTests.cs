using System.IO.Pipes;
using System.Text;

namespace SparkMl.Tests.IO;

public sealed class SourceTests : FileTest
{
    private static readonly string[] Lines = [.. Enumerable.Range(0, 150_000).Select(i => $"{i},t{i % 7}")];

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(7, true)]
    [InlineData(7, false)]
    public void A_file_gzip_and_a_folder_give_the_partitions_that_memory_does(int threads, bool keep)
    {
        Frame memory = Frame.FromColumns(
            ("n", Enumerable.Range(0, Lines.Length).ToArray()), ("t", Array.ConvertAll(Lines, line => line.Split(',')[1])));
        Folder.Write("parts/part-10", Table(Lines[..40_000]));
        Folder.Write("parts/part-11", "");
        Folder.Write("parts/part-12", "n,t\n");
        Folder.Write("parts/part-2.gz", Gzip(Table(Lines[40_000..40_001])));
        Folder.Write("parts/part-3", string.Join('\n', Lines[40_001..]));
        Folder.Write("parts/_SUCCESS", "done");
        Folder.Write("parts/.part-3.crc", [0, 1]);
        Job job = Threads(threads);

        foreach (string path in new[] { Folder.Write("a", Table(Lines)), Folder.Write("b", Gzip(Table(Lines))), Folder.PathOf("parts") })
        {
            Frame frame = Frame.Read(path, new() { KeepInMemory = keep }, job);

            frame.RowOffsets().Should().Equal(memory.RowOffsets());
            Rows(frame, job).Should().Equal(Rows(memory));
        }
    }

    [Fact]
    public void Partitions_of_gzip_can_be_read_again_in_any_order()
    {
        var input = new Input(Folder.Write("a.gz", Gzip(Table(Lines))), new() { KeepInMemory = false }, Job.Default);
        FrameSource source = SparkMl.IO.CsvReader.Read(input);

        foreach (int partition in new[] { 3, 1, 1, 0, 4, 2, 3, 0 })
        {
            ((NumericColumn)source.Read(partition, default)[0]).ToArray().Should().Equal(
                Enumerable.Range(partition * source.PartitionSizes[0], source.PartitionSizes[partition]).Select(i => (double)i));
        }
    }

    [Fact]
    public void Rows_beyond_the_memory_budget_are_read_again_and_a_changed_file_is_noticed()
    {
        string path = Folder.Write("a.csv", Table(Lines));
        Frame kept = Frame.Read(path);
        Frame tooLarge = Frame.Read(path, job: new Job { Engine = new LocalEngine(2, cacheBytes: 1_000_000) });
        Rows(tooLarge).Should().Equal(Rows(kept));

        File.AppendAllText(path, "1,more\n");

        Rows(kept).Should().HaveCount(Lines.Length);
        ShouldBeBad(() => tooLarge.Collect(), "*a.csv changed while in use.");
    }

    [Theory]
    [InlineData("b,c\n1,2\n", "line 1, column 1: the header has 'b' where *part-0 has 'a'.")]
    [InlineData("c,d\n1,2\n", "line 1, column 1: the header has 'c' where *")]
    [InlineData("a,b,c\n1,2,3\n", "line 1, column 3: the header has 'c' where * has nothing.")]
    [InlineData("1,2,3\n", "line 1, column 3: the row has 3 cells, but line 1 of *part-0 has 2.")]
    public void A_part_with_other_columns_is_named(string second, string message)
    {
        Folder.Write("part-0", "a,b\n1,2\n");
        Folder.Write("part-1", second);

        ShouldBeBad(() => Frame.Read(Folder.Root), $"*part-1, {message}");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Parts_are_matched_by_name_and_their_folders_give_columns(bool keep)
    {
        Folder.Write("region=1/kind=a%2Fb/part-0", "x,y\n1,p\n");
        Folder.Write("region=20/kind=__HIVE_DEFAULT_PARTITION__/part-0", "Y,x\nq,2\nr,3\n");

        Frame frame = Frame.Read(Folder.Root, new() { KeepInMemory = keep });

        frame.Schema.ToString().Should().Be("x: number, y: text, region: number, kind: text");
        Rows(frame).Should().Equal("1|p|1|a/b", "2|q|20|~", "3|r|20|~");
        Folder.Write("stray", "x,y\n1,p\n");
        ShouldBeBad(() => Frame.Read(Folder.Root), "*stray: it lies in other key=value folders*");
    }

    [Fact]
    public void Among_text_a_part_with_other_names_is_told_from_one_without_a_header()
    {
        Folder.Write("1", "colour,shape\nred,round\nblue,flat\nred,flat\n");
        Folder.Write("2", "green,flat\nred,round\n");
        Frame.Read(Folder.Root).Count().Should().Be(5);

        Folder.Write("2", "hue,form\nred,round\n");
        ShouldBeBad(() => Frame.Read(Folder.Root), "*2, line 1, column 1: the header has 'hue' where *");
    }

    [Fact]
    public void A_worker_reads_the_rows_that_the_driver_found()
    {
        Folder.Write("k=1/part-0", "Title\n\nx;t\nkg;\n1,5;NA\n-200;b\nx;t\n;\ntotal;1;2\n");
        Folder.Write("k=2/part-0", "t;x\nc;?\nd;2,5\nend\n");
        Schema expected = new Schema(Field.Number("x")).WithConventions(new() { Missing = ["-200"] }).AsModelInputs();
        var input = new Input(Folder.Root, new() { Expected = expected, Missing = ["b"], SkipFooter = 1 }, Listening);
        using var sent = new MemoryStream();
        Archive.Write(SparkMl.IO.CsvReader.Read(input).Recipe!, sent);
        sent.Position = 0;

        FrameSource reopened = Archive.Read<ISourceRecipe>(sent, Registry.BuiltIn).Open(_ => { });

        Rows(Frame.From(reopened)).Should().Equal("1.5|NA|1", "NaN|~|1", "NaN|~|1", "NaN|c|2", "2.5|d|2");
    }

    [Fact]
    public void A_locked_file_is_read()
    {
        string path = Folder.Write("a.csv", "x\n1\n");
        FileShare share = OperatingSystem.IsWindows() ? FileShare.Read : FileShare.None;
        using var locked = new FileStream(path, FileMode.Open, FileAccess.Read, share);

        Rows(Frame.Read(path, new() { KeepInMemory = false })).Should().Equal("1");
    }

    [Theory]
    [InlineData(10)]
    [InlineData(20_000)]
    public void Only_padding_may_follow_gzip(int rows)
    {
        byte[] first = Gzip(Table(Lines[..rows]));
        byte[] second = Gzip("1,t\n");

        Frame.Read(Folder.Write("a.gz", [.. first, .. new byte[20_000]])).Count().Should().Be(rows);
        ShouldBeBad(() => Frame.Read(Folder.Write("a.gz", [.. first, 0, 0, .. second])), "*cut short or damaged.");
        ShouldBeBad(() => Frame.Read(Folder.Write("a.gz", [.. first, 0x1f, 0, .. second[2..]])), "*cut short or damaged.");
    }

    [Theory]
    [InlineData("% made up\n@RELATION r\n@attribute x numeric\n@data\n1\n", "ARFF")]
    [InlineData("{\n  \"x\": 1\n}\n", "JSON*one whole object on each line")]
    [InlineData("[\n  {\"x\": 1}\n]\n", "a JSON array")]
    [InlineData("[1,2]\n[3,4]\n", "JSON")]
    [InlineData("<!DOCTYPE html>\n<p>Not found, sorry</p>\n", "HTML")]
    public void Other_formats_are_refused_by_name(string text, string name) => ShouldBeBad(() => Read(text), $"*this is *{name}*");

    [Fact]
    public void Nothing_to_read_is_said_plainly()
    {
        FluentActions.Invoking(() => Frame.Read(Folder.PathOf("no/such.csv")))
            .Should().Throw<FileNotFoundException>().WithMessage("There is no file or folder '*such.csv'.");
        ShouldBeBad(() => Frame.Read(Folder.Root), "* holds no data.");
        ShouldBeBad(() => Read(""), "*data.txt holds no data.");
        ShouldBeBad(() => Read("\ufeff\n \n,,\n"), "*data.txt holds no data.");
        Folder.Write("year/part-0", "1,2\n");
        ShouldBeBad(() => Frame.Read(Folder.Root), "*year is a folder*");
    }

    [Fact]
    public void Gzip_that_is_cut_anywhere_is_refused()
    {
        byte[] whole = Gzip(Table(Lines[..40]));

        for (int length = 3; length < whole.Length; length++)
        {
            ShouldBeBad(() => Frame.Read(Folder.Write("a.gz", whole[..length])), "*a.gz: the gzip data is cut short or damaged.");
        }
    }

    [Fact]
    public void Joined_gzip_members_are_one_file() =>
        Rows(Frame.Read(Folder.Write("a.gz", [.. Gzip("a\n1\n"), .. Gzip("2\n")]))).Should().Equal("1", "2");

    [Fact]
    public async Task A_pipe_is_read_once_and_used_many_times()
    {
        using var pipe = new AnonymousPipeServerStream(PipeDirection.Out);
        using IDisposable readingEnd = pipe.ClientSafePipeHandle;
        string path = OperatingSystem.IsWindows() ? Folder.Write("a", Table(Lines)) : $"/dev/fd/{pipe.GetClientHandleAsString()}";
        Task<Frame> reading = Task.Run(() => Frame.Read(path, new() { KeepInMemory = false }));
        await pipe.WriteAsync(OperatingSystem.IsWindows() ? [] : Encoding.UTF8.GetBytes(Table(Lines)));
        await pipe.DisposeAsync();

        Frame frame = await reading;

        Rows(frame).Should().Equal(Lines.Select(line => line.Replace(',', '|'))).And.Equal(Rows(frame));
    }

    [Fact]
    public void Reading_reports_progress_books_its_time_and_can_be_cancelled()
    {
        string path = Folder.Write("big.csv", Table(Lines));
        List<JobProgress> reports = [];
        var job = new Job { Progress = new Watcher(reports.Add), Statistics = new JobStatistics() };
        using var stop = new CancellationTokenSource();
        var stopped = new Job { Progress = new Watcher(_ => stop.Cancel()), Cancellation = stop.Token };

        Frame.Read(path, job: job);

        reports.Should().OnlyContain(report => report.Activity == "Reading big.csv" && report.Total == new FileInfo(path).Length);
        reports.Select(report => report.Done).Should().BeInAscendingOrder().And.EndWith(reports[0].Total).And.HaveCountGreaterThan(3);
        job.Statistics.Reading.Should().BePositive();
        FluentActions.Invoking(() => Frame.Read(path, job: stopped)).Should().Throw<OperationCanceledException>();
    }

    [Theory]
    [InlineData("name,x,y\n\"a,\nb\",1.5,2\n5\" nail,3,NA\nc,4,5\n")]
    [InlineData("Title\n\na;b\r\n1,5;x\r\n2;\"y\"\r\n")]
    [InlineData("T,\nx,y\nkg,m\n1,2,\n3,-,\nx,y\n\nNote: a\n")]
    [InlineData("a\tb\nr\t\"x\\\"\t1\ns\ty\"\t2\n")]
    [InlineData(" a  b\n 1  \"x y\"\n22  3\n 4  5\n")]
    [InlineData("# made by hand\n1 qid:3 1:0.5 7:2\n-1 2:1e3 # note\n0\n")]
    public void Damaged_text_is_read_or_refused_clearly(string text)
    {
        var random = new Random(3);
        int refused = 0;
        for (int i = 0; i < 1500; i++)
        {
            string path = Folder.Write("a", Mutate(Encoding.UTF8.GetBytes(text), random));
            try
            {
                Frame frame = text[0] == '#' && i % 2 == 0 ? Frame.ReadLibSvm(path) : Frame.Read(path, job: Listening);
                frame.Collect().RowCount.Should().Be((int)frame.Count());
            }
            catch (BadDataException error)
            {
                error.Message.Should().StartWith(path).And.NotContain("changed").And.NotMatchRegex(@"\p{Cc}");
                refused++;
            }
        }

        refused.Should().BeInRange(100, 1400);
    }

    private static string Table(string[] lines) => $"n,t\n{string.Join('\n', lines)}\n";

    private sealed class Watcher(Action<JobProgress> watch) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => watch(value);
    }
}
