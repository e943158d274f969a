using System.Text.Json.Nodes;
using SparkMl.Spark;
using SparkMl.Tests.IO;

namespace SparkMl.Tests;

public sealed class ParquetTests : FileTest
{
    private static readonly string[] Measures = ["variance", "skewness", "curtosis", "entropy"];

    [SharedTheory]
    [InlineData("banknote-gzip")]
    [InlineData("banknote-lz4")]
    [InlineData("banknote-snappy")]
    [InlineData("banknote-uncompressed")]
    [InlineData("banknote-zstd")]
    [InlineData("banknote-pyarrow.parquet")]
    [InlineData("banknote-by-label")]
    [InlineData("banknote-vectors")]
    public void The_banknotes_are_the_lines_of_their_text_file(string name)
    {
        Frame data = Shared(name);
        string[] lines = Rows(Tables.Banknote);

        string[] read = Rows(data.Select([.. data.Schema.Find("features") is null ? Measures : ["features"], "label"]));

        read.Select(row => row.Replace(' ', '|'))
            .Should().HaveCount(343).And.Equal(data.ToNumbers("row").Select(line => lines[(int)line - 1]));
    }

    [SharedFact]
    public void Every_plain_type_sparse_vectors_and_no_rows_are_read()
    {
        Rows(Shared("types")).Should().Equal(
            "1|1|1|10|1099511627776|0.5|0.1|12.34|plain|2024-02-29|2024-02-29 13:14:15|1 2|1 0 2.5",
            "2|0|-128|-300|-7|-1.25|NaN|-0.01|Zürich, \"Ost\"|1969-12-31|1970-01-01 00:00:00|3 4|0 7 0",
            "3|NaN|NaN|NaN|NaN|NaN|NaN|NaN|~|~|~|NaN NaN|NaN NaN NaN",
            "4|1|127|0|0|3|1E+300|0||2000-01-01|2000-01-01 00:00:01|5 6|0 0 0");
        Rows(Shared("libsvm-sparse")).Should().Equal(Rows(Tables.Read("libsvm/sample_libsvm_data.txt")));
        (Shared("banknote-empty").Schema.Count, Shared("banknote-empty").Collect().RowCount).Should().Be((6, 0));
        Shared("banknote-vectors").Schema["features"].SlotNames().Should().Equal(Measures);
    }

    [SharedFact]
    public void Vectors_are_written_with_the_layout_and_type_that_spark_writes()
    {
        Shared("banknote-vectors").Select("features").WriteParquet(Folder.PathOf("v.parquet"));
        using ParquetFile ours = new(Folder.PathOf("v.parquet"));
        using ParquetFile sparks = new(Directory.GetFiles(SharedData.PathOf("spark/parquet/banknote-vectors"), "part-*")[0]);
        static IEnumerable<object> Layout(ParquetFile file) => file.Schema.DataFields.Where(leaf => leaf.Path.FirstPart == "features")
            .Select(leaf => (object)(leaf.Path.ToString(), leaf.ClrType, leaf.MaxDefinitionLevel, leaf.MaxRepetitionLevel));

        Layout(ours).Should().Equal(Layout(sparks));
        JsonNode.DeepEquals(JsonNode.Parse(ours.SparkSchema!)!["fields"]![0], JsonNode.Parse(sparks.SparkSchema!)!["fields"]![1])
            .Should().BeTrue();
    }

    [Fact]
    public void A_frame_comes_back_as_it_was_written()
    {
        var frame = Frame.FromColumns(
            ("a.b c", new[] { 0.1, double.NaN, -0.0, double.PositiveInfinity, 5 }),
            ("text", new[] { "é", null, "", "NA", "x" }),
            ("v", new double[]?[] { [1, 2, 3], null, [0, 0, 0], [0, 7, 0], [double.NaN, 1, 2] }));

        frame.WriteParquet(Folder.PathOf("f.parquet"));
        frame.Filter(_ => false).WriteParquet(Folder.PathOf("none.parquet"));

        Rows(Frame.ReadParquet(Folder.PathOf("f.parquet"))).Should().Equal(Rows(frame));
        Frame.ReadParquet(Folder.PathOf("none.parquet")).Schema.ToString().Should().Be(frame.Schema.ToString());
    }

    [Fact]
    public void A_model_from_parquet_equals_that_from_csv_and_only_needed_columns_are_read()
    {
        var random = new Random(1);
        var table =
            Frame.FromColumns([.. Enumerable.Range(0, 40).Select(i => ($"c{i}", (Array)Make.Values(70_000, _ => random.Next(9) / 7.0)))]);
        table.WriteCsv(Folder.PathOf("t.csv"));
        table.WriteParquet(Folder.PathOf("t.parquet"));
        var pipeline = new Pipeline(new TableFeaturizer { Except = ["c0"] }, new LinearRegression { LabelCol = "c0" });
        var job = new Job { Statistics = new() };

        Frame.ReadParquet(Folder.PathOf("t.parquet")).ToNumbers("c7", job).Should().Equal(table.ToNumbers("c7"));

        job.Statistics.BytesRead.Should().BeInRange(1, new FileInfo(Folder.PathOf("t.parquet")).Length / 30);
        Make.Bytes(pipeline.Fit(Frame.ReadParquet(Folder.PathOf("t.parquet"))))
            .Should().Equal(Make.Bytes(pipeline.Fit(Frame.Read(Folder.PathOf("t.csv")))));
    }

    [Fact]
    public async Task Folder_names_are_columns_huge_ids_stay_whole_and_ragged_lists_name_their_row()
    {
        var spark = new SparkFolder(Folder);
        await spark.Data("t/day=a%3Ab/n=1", new { id = 9007199254740993L, list = new List<int> { 1, 2 } });
        await spark.Data("t/day=__HIVE_DEFAULT_PARTITION__/n=2.5", new { id = 1L, list = new List<int> { 3 } });
        Folder.Write("t/_SUCCESS", "");
        var table = Frame.ReadParquet(Folder.PathOf("t"));

        Rows(table.Drop("list")).Should().Equal("1|~|2.5", "9007199254740993|a:b|1");
        ShouldBeBad(() => table.Collect(), "*n=1*part-00000.parquet: row 1, column 'list': it holds 2 values instead of 1.");
        Folder.Write("t/.part-7.parquet.crc", "");
        ShouldBeBad(() => Frame.ReadParquet(Folder.PathOf("t")), "*part-7.parquet is missing*");
    }

    [Fact]
    public void A_cut_file_is_a_clear_error()
    {
        Subjects.Data(rows: 20).WriteParquet(Folder.PathOf("whole"));
        byte[] whole = File.ReadAllBytes(Folder.PathOf("whole"));

        for (int length = 1; length < whole.Length; length += 37)
        {
            ShouldBeBad(() => Frame.ReadParquet(Folder.Write("cut", whole[..length])).Collect(), "*cut: it is cut short or damaged*");
        }
    }

    private static Frame Shared(string name) => Frame.ReadParquet(SharedData.PathOf($"spark/parquet/{name}"));
}
