using SparkMl.IO;
using SparkMl.Spark;

namespace SparkMl.Tests.IO;

public sealed class FileSystemTests : FileTest
{
    private static readonly string Table = "x,label\n" + string.Concat(Enumerable.Range(0, 40_000).Select(x => $"{x},{(3 * x) + 2}\n"));

    private readonly MemoryFileSystem _store = new();

    [Fact]
    public void A_job_reads_fits_saves_loads_and_writes_through_another_provider()
    {
        _store["train.csv.gz"] = Gzip(Table);
        var pipeline = new Pipeline(new VectorAssembler { InputCols = ["x"] }, new LinearRegression());
        Frame train = Frame.Read($"{_store.Root}/train.csv.gz", new() { KeepInMemory = false });

        pipeline.Fit(train).Save($"{_store.Root}/model.sparkml");
        Frame scored = PipelineModel.Load($"{_store.Root}/model.sparkml").Transform(train).Select("prediction");
        scored.Write($"{_store.Root}/scored.parquet");
        scored.Write($"{_store.Root}/scored.tsv.gz");
        scored.WriteCsvParts($"{_store.Root}/parts");

        _store.Names.Should().Equal(
            "model.sparkml", "parts/_SUCCESS", "parts/part-0000000.csv", "parts/part-0000001.csv", "scored.parquet", "scored.tsv.gz",
            "train.csv.gz");
        _store["scored.parquet"].Should().StartWith("PAR1"u8.ToArray());
        foreach (string name in new[] { "scored.parquet", "scored.tsv.gz", "parts" })
        {
            Frame.Read($"{_store.Root}/{name}").ToNumbers("prediction")
                .Should().Equal(Enumerable.Range(0, 40_000), (predicted, x) => Math.Abs(predicted - ((3 * x) + 2)) < 1e-3);
        }
    }

    [Fact]
    public void Folders_of_keys_edge_lists_and_label_files_are_found_there_too()
    {
        _store["table/k=1/part-0"] = "x\n5\n"u8.ToArray();
        _store["table/k=2/part-0"] = "x\n6\n"u8.ToArray();
        _store["edges.txt"] = "1 2 0.5\n2 3 4\n"u8.ToArray();
        _store["a-images-idx3-ubyte"] = [0, 0, 8, 3, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 2, 10, 20];
        _store["a-labels-idx1-ubyte"] = [0, 0, 8, 1, 0, 0, 0, 1, 7];

        Rows(Frame.Read($"{_store.Root}/table")).Should().Equal("5|1", "6|2");
        Rows(Graph.Read($"{_store.Root}/edges.txt").ShortestPaths(1).ToFrame()).Should().Equal("1|0", "2|0.5", "3|4.5");
        Rows(Frame.Read($"{_store.Root}/a-images-idx3-ubyte")).Should().Equal("10 20|7");
    }

    [SharedFact]
    public void A_folder_that_spark_saved_loads_from_there_as_from_disk()
    {
        string folder = SharedData.PathOf("spark/more/published/rf-pipeline-3.5.1/model");
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            _store[$"model/{Path.GetRelativePath(folder, file).Replace('\\', '/')}"] = File.ReadAllBytes(file);
        }

        Make.Bytes(SparkModel.LoadAny($"{_store.Root}/model")).Should().Equal(Make.Bytes(SparkModel.Load(folder)));
    }

    [Fact]
    public void An_object_that_changes_is_noticed()
    {
        _store["a.csv"] = "x\n1\n"u8.ToArray();
        Frame frame = Frame.Read($"{_store.Root}/a.csv", new() { KeepInMemory = false });

        _store["a.csv"] = "x\n2\n"u8.ToArray();

        ShouldBeBad(() => frame.Collect(), "*://bucket/a.csv changed while in use.");
    }

    [Fact]
    public void Parts_that_fail_leave_nothing_and_never_join_older_ones()
    {
        Frame rows = Frame.FromColumns(("x", Make.Values(20, row => row))).Repartition(20);
        Frame failing = rows.Filter(_ => _store.Names.Count() < 5 ? true : throw new InvalidOperationException());

        failing.Invoking(it => it.WriteCsvParts($"{_store.Root}/out", job: Threads(1))).Should().Throw<InvalidOperationException>();
        _store.Names.Should().BeEmpty();

        rows.WriteCsvParts($"{_store.Root}/out");
        rows.Invoking(it => it.WriteCsvParts($"{_store.Root}/out")).Should().Throw<IOException>().WithMessage("*new or empty folder.");
        _store.Names.Should().HaveCount(21);
    }

    [Fact]
    public void A_scheme_without_a_provider_is_named()
    {
        FluentActions.Invoking(() => Frame.Read("nowhere://bucket/a.csv"))
            .Should().Throw<FileNotFoundException>().WithMessage("*No file system is registered for 'nowhere'*");
        FluentActions.Invoking(() => Files.Register("s3://", _store)).Should().Throw<ArgumentException>();
    }
}
