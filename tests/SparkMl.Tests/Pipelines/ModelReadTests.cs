using System.Text;

namespace SparkMl.Tests;

public sealed class ModelReadTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [];

    private Job Listening => new() { Warn = _warnings.Add };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("x~code\n1,250~007\n")]
    [InlineData("exported,today\nby,us\nx~code\n1,250~007\n")]
    [InlineData("code\tx\n007\t1.25\n")]
    [InlineData("x,code\n1.25,007\n")]
    public void A_file_is_read_as_the_training_file_was_unless_it_shows_otherwise(string text)
    {
        PipelineModel model = Fit(
            "exported,then\nby,us\nx~code~label\n0,5~007~1\n1,5~a~2\n", new() { Separator = '~', SkipLines = 2, DecimalComma = true });

        Frame rows = Read(model, text);

        rows.ToNumbers("x").Should().Equal(1.25);
        rows.ToTexts("code").Should().Equal("007");
        _warnings.Should().BeEmpty();
    }

    [Fact]
    public void Options_come_before_what_the_model_remembers()
    {
        PipelineModel model = Fit("x;y;label\n0,5;1;1\n1,5;2;2\n", new() { Missing = ["-200"] });

        Read(model, "x;y\n1,250;-200\n").ToNumbers("y").Should().Equal(double.NaN);
        model.Read(_folder.Write("new.csv", "x:y\n1.250:7\n"), new() { Separator = ':', DecimalComma = false }).ToNumbers("x")
            .Should().Equal(1.25);
        ModelDescription.Of(model)["source"]!.ToJsonString().Should().Be("""{"separator":";","decimal":",","missing":"-200"}""");
    }

    [Theory]
    [InlineData(1251)]
    [InlineData(932)]
    public void A_named_encoding_is_remembered_but_a_file_in_utf8_stays_so(int codePage)
    {
        const string City = "\u041c\u043e\u0441\u043a\u0432\u0430";
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage)!;
        string train = _folder.Write("train.csv", encoding.GetBytes($"city,label\n{City},1\nBern,2\n"));
        PipelineModel model = Fit(Frame.Read(train, new() { Encoding = encoding }), "label");
        string late = $"city\n{string.Concat(Enumerable.Repeat("Bern\n", 30_000))}{City}\n";

        model.Read(_folder.Write("same.csv", encoding.GetBytes(late)), job: Listening).ToTexts("city")[^1].Should().Be(City);
        model.Read(new MemoryStream(Encoding.UTF8.GetBytes(late)), job: Listening).ToTexts("city")[^1].Should().Be(City);
        _warnings.Should().BeEmpty();
    }

    [Fact]
    public void Without_a_header_lines_are_skipped_only_if_they_are_no_rows_and_with_a_warning()
    {
        string train = _folder.Write("train.csv", "a,b,c\n1,2,3\n4,5,6\n");
        PipelineModel model = Fit(Frame.Read(train, new() { SkipLines = 1, Header = false }), "_c2");

        Read(model, "7,8\n9,10\n").ToNumbers("_c0").Should().Equal(7, 9);
        _warnings.Should().BeEmpty();
        Read(model, "a,b\n7,8\n9,10\n").ToNumbers("_c0").Should().Equal(7, 9);
        _warnings.Should().ContainSingle().Which.Should().Contain("starts on line 2");
    }

    [Fact]
    public void A_header_of_numbers_is_remembered() =>
        Read(Fit("2019,label\n2020,1\n2021,2\n", new() { Header = true }), "2019\n2022\n").ToNumbers("2019").Should().Equal(2022);

    [Fact]
    public void A_footer_is_never_carried_over_since_the_last_lines_may_be_rows() =>
        Read(Fit("x,label\n1,1\n2,2\n3,3\n", new() { SkipFooter = 1 }), "x\n4\n5\n").ToNumbers("x").Should().Equal(4, 5);

    [Fact]
    public void A_text_label_stays_text_also_before_an_indexer()
    {
        Frame data = Frame.Read(_folder.Write("train.csv", "x,kind\n1,007\n2,other\n"));
        var assembler = new VectorAssembler { InputCols = ["x"] };
        Pipeline[] pipelines =
        [
            new(assembler, new KnnClassifier { K = 1, LabelCol = "kind" }),
            new(new StringIndexer { InputCol = "kind", OutputCol = "label" }, assembler, new KnnClassifier { K = 1 }),
        ];

        pipelines.Should().AllSatisfy(pipeline => Read(pipeline.Fit(data), "x,kind\n1,007\n").ToTexts("kind").Should().Equal("007"));
    }

    [Fact]
    public void A_voter_of_fitted_members_reads_as_they_do()
    {
        Frame data = Frame.Read(_folder.Write("train.csv", "x\tlabel\n0,5\ta\n1,5\tb\n"));
        PipelineModel member = new Pipeline(new TableFeaturizer(), new KnnClassifier { K = 1 }).Fit(data);

        Read(Make.Reload(new VotingClassifier(member, member).Combine()), "id\tx\n1\t1,250\n").ToNumbers("x").Should().Equal(1.25);
    }

    [Fact]
    public void A_model_of_format_1_reads_with_its_column_types()
    {
        Transformer model = Transformer.Load(Path.Combine(AppContext.BaseDirectory, "Persistence/Kept/v1-index.sparkml"));
        string input = model.Inputs[0].Name;

        Read(model, $"{input}\n007\n").ToTexts(input).Should().Equal("007");
    }

    private static PipelineModel Fit(Frame data, string label) =>
        Make.Reload(new Pipeline(new TableFeaturizer { Except = [label] }, new KnnRegressor { K = 1, LabelCol = label }).Fit(data));

    private PipelineModel Fit(string text, ReadOptions options) => Fit(Frame.Read(_folder.Write("train.csv", text), options), "label");

    private Frame Read(Transformer model, string text) => model.Read(_folder.Write($"{Guid.NewGuid():N}.csv", text), job: Listening);
}
