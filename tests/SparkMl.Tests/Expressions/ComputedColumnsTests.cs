namespace SparkMl.Tests;

public sealed class ComputedColumnsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_saved_pipeline_needs_only_the_raw_columns()
    {
        double[] widths = Make.Values(30, row => 1 + (row % 7));
        double[] depths = Make.Values(30, row => 2 + (row % 5));
        Frame rooms = Frame.FromColumns(("w", widths), ("d", depths), ("label", Make.Values(30, row => 3 * widths[row] * depths[row])));

        var pipeline = new Pipeline(new ComputedColumns("area=w * d"), new TableFeaturizer(), new LinearRegression());
        PipelineModel model = Make.Reload(pipeline.Fit(rooms));

        model.Inputs.Names.Should().Equal("w", "d");
        model.CreatePredictor().Predict([10, 20]).Should().BeApproximately(600, 1e-6);
    }

    [Fact]
    public void Columns_read_those_before_them_and_replace_their_namesakes()
    {
        Frame computed = new ComputedColumns("n=n + 1", " `a=b` = n * 10 ", "n=-n").Fit(Make.Numbered(2)).Transform(Make.Numbered(2));

        computed.Schema.Names.Should().Equal("n", "a=b");
        Make.Cells(computed).Should().Equal(-1.0, -2.0, 10.0, 20.0);
    }

    [Theory]
    [InlineData("x")]
    [InlineData("=x")]
    [InlineData("x>=1")]
    [InlineData("x==1")]
    public void A_column_needs_a_name(string column) =>
        FluentActions.Invoking(() => new ComputedColumns(column)).Should().Throw<ParameterException>().WithMessage("*NAME=EXPR*");

    [Fact]
    public void A_file_is_seen_with_the_types_that_its_reader_found()
    {
        string text = "day,cost,paid\n31.01.2024,\"$1,200.50\",yes\n29.02.2024,$7.25,no\n01.03.2024,$1.00,yes\n";

        Frame computed = Frame.Read(_folder.Write("a.csv", text))
            .Where("(paid = 'yes' OR month(day) = 2) AND day < '2024-03-01'")
            .WithColumn("out", "day || ' ' || cost * 2");

        computed.ToTexts("out").Should().Equal("2024-01-31 2401", "2024-02-29 14.5");
    }

    [Fact]
    public void Whole_numbers_from_a_text_file_become_text_as_they_were_written()
    {
        string path = _folder.Write("a.csv", "shop,zip,day\n1,00501,20240131\n2.5,02134,20240229\n");
        var key = new ComputedColumns("key=concat_ws('-', shop, zip, left(day, 4))");
        Frame file = Frame.Read(path, new ReadOptions { TextColumns = ["zip"] }).Select("shop", "zip", "day");

        ComputedColumnsModel model = Make.Reload(key.Fit(file));

        model.Transform(model.Read(path)).ToTexts("key").Should().Equal("1-00501-2024", "2.5-02134-2024");
        file.Where("zip LIKE '02%'").ToNumbers("shop").Should().Equal(2.5);
        Make.Numbered(1).WithColumn("out", "concat(n)").ToTexts("out").Should().Equal("0.0");
        FluentActions.Invoking(() => Frame.Read(path, new ReadOptions { TextColumns = ["zap"] }))
            .Should().Throw<SchemaException>().WithMessage("There is no column 'zap'*");
    }

    [Fact]
    public void Yes_and_no_feed_an_input_of_booleans()
    {
        ComputedColumnsModel model = new ComputedColumns("out=if(paid, 5, 7)").Fit(Frame.FromColumns(("paid", new[] { true })));

        model.Transform(model.Read(_folder.Write("a.csv", "paid\nYes\nno\ntrue\n"))).ToNumbers("out").Should().Equal(5, 7, 5);
    }

    [Fact]
    public void Integers_mean_the_same_when_a_file_has_them_as_numbers()
    {
        ComputedColumnsModel model = new ComputedColumns("out=concat('#', n + 1)").Fit(Frame.FromColumns(("n", new[] { 1 })));

        model.Transform(model.Read(_folder.Write("a.csv", "n\n4\n5.0\n"))).ToTexts("out").Should().Equal("#5", "#6");
        FluentActions.Invoking(() => model.Transform(model.Read(_folder.Write("b.csv", "n\n4\n5.5\n"))).Collect())
            .Should().Throw<BadDataException>().WithMessage("*Row 2*'n' must hold integers*5.5*");
    }

    [Fact]
    public void Integers_that_a_double_would_round_stay_exact_in_files_and_single_rows()
    {
        const long Odd = (1L << 53) + 1;
        PipelineModel model = new Pipeline(new ComputedColumns("next=n + 2"), new ComputedColumns("digit=next % 10"))
            .Fit(Frame.FromColumns(("n", new[] { 1 })));
        Predictor predictor = model.CreatePredictor();
        RowBuffer row = predictor.CreateBuffer();
        long? DigitOf(RowBuffer filled) => predictor.Predict(filled) ? filled.GetWhole("digit") : null;

        Frame file = model.Read(_folder.Write("a.csv", $"n\n1\n{Odd}\n{long.MaxValue - 2}\n"));

        model.Transform(file).ToIntegers("digit").Should().Equal(3, 5, 7);
        DigitOf(row.SetInteger("n", long.MaxValue - 2)).Should().Be(7);
        DigitOf(row.Set("n", $"{Odd}")).Should().Be(5);
        DigitOf(row.Set("n", (double)(Odd - 1))).Should().Be(4);
    }

    [Fact]
    public void A_new_category_is_noticed_in_a_column_that_an_expression_reads_first()
    {
        string[] towns = [.. Enumerable.Range(0, 40).Select(row => row % 2 == 0 ? "Bern" : "Basel")];
        Frame train = Frame.FromColumns(("town", towns), ("label", Make.Values(40, row => row % 2)));
        PipelineModel model = new Pipeline(new ComputedColumns("size=length(town)"), new TableFeaturizer(), new NaiveBayes()).Fit(train);
        List<string> warnings = [];

        model.Transform(Frame.FromColumns(("town", new[] { "Chur" }))).Collect(new Job { Warn = warnings.Add });

        warnings.Should().ContainMatch("*'town'*Chur*");
    }

    [Fact]
    public void A_select_gives_its_columns_and_its_filter()
    {
        var select = SqlSelect.Parse("select *, n + 1 AS a, n * 2 b, abs(n) FROM __THIS__ WHERE n > 0");
        var model = new ComputedColumnsModel(Make.Numbered(3).Schema, select.Columns, select.Filter);

        select.KeepsAll.Should().BeTrue();
        model.Outputs.Names.Should().Equal("a", "b", "abs(n)");
        Make.Reload(model).Transform(Make.Numbered(3)).ToNumbers("b").Should().Equal(2, 4);
        FluentActions.Invoking(() => SqlSelect.Parse("SELECT n FROM __THIS__ GROUP BY n"))
            .Should().Throw<ParameterException>().WithMessage("'GROUP' is not supported*");
    }
}
