namespace SparkMl.Tests;

public class TableFeaturizerTests
{
    private static readonly Frame Raw = Frame.FromColumns(
        ("name", Enumerable.Range(0, 12).Select(row => $"item {row}").ToArray()),
        ("size", Make.Values(12, row => row switch { 0 => 23, 1 => double.NaN, _ => 1 })),
        ("code", Enumerable.Range(0, 12).Select(row => row switch { 0 => null, < 4 => "x", _ => "007" }).ToArray()),
        ("label", new double[12])).Repartition(3);

    private static readonly Frame Unseen = Frame.FromColumns(("CODE", new[] { "x", "new", null }), ("size", new[] { double.NaN, 2, 5 }));

    [Fact]
    public void It_imputes_encodes_names_and_leaves_out_identifiers_saying_so()
    {
        List<string> warnings = [];

        TableFeaturizerModel model = new TableFeaturizer().Fit(Raw, new Job { Warn = warnings.Add });

        model.FeatureNames.Should().Equal("size", "code=007", "code=x", "code=(missing)");
        model.LeftOut.Should().Equal("name");
        warnings.Should().Equal("table: Column 'name' is left out: its text is all but unique.");
        model.Transform(Unseen).ToVectors("features").SelectMany(row => row)
            .Should().Equal([3, 0, 1, 0, 2, 0, 0, 0, 5, 0, 0, 1], Tables.Within(1e-12));
    }

    [Fact]
    public void For_trees_it_keeps_missing_values_and_indexes_categories()
    {
        Frame features = new TableFeaturizer { ForTrees = true }.Fit(Raw).Transform(Unseen);

        features.ToVectors("features").SelectMany(row => row).Should().Equal(double.NaN, 1, 2, double.NaN, 5, double.NaN);
        features.Schema["features"].SlotAt(1).Categories.Should().Equal("007", "x");
    }

    [Fact]
    public void Codes_that_a_scoring_file_gave_as_numbers_still_match()
    {
        new TableFeaturizer().Fit(Raw).Transform(Frame.FromColumns(("code", new[] { 7 }), ("size", new[] { 1 }))).ToVectors("features")[0]
            .Should().Equal(1, 1, 0, 0);
    }

    [Fact]
    public void Many_categories_are_capped_with_a_warning_and_stored_sparsely()
    {
        Frame data = Frame.FromColumns(
            ("x", Make.Values(300, row => row)), ("c", Enumerable.Range(0, 300).Select(row => $"c{row % 50:00}").ToArray()));
        List<string> warnings = [];

        NumericColumn features = new TableFeaturizer { MaxCategories = 40 }.Fit(data, new Job { Warn = warnings.Add }).Transform(data)
            .Collect().Numbers("features");

        features.Storage.Should().Be(Storage.Sparse);
        features.ToArray().Should().Equal(Make.Rows(300, 41, (row, i) => i == 0 ? row : i - 1 == row % 50 ? 1 : 0).SelectMany(row => row));
        warnings.Should().ContainSingle().Which.Should().Contain("50 categories, of which only the 40 most frequent");
    }

    [Fact]
    public void A_stray_word_among_numbers_is_pointed_out()
    {
        using var folder = new TempFolder();
        List<string> warnings = [];
        Frame data = Frame.ReadCsv(folder.Write("t.csv", $"rooms,b\n{string.Concat(Enumerable.Repeat("2,1\n", 20))}two,1\n"));

        new TableFeaturizer().Fit(data, new Job { Warn = warnings.Add });

        warnings.Should().ContainSingle().Which.Should().MatchEquivalentOf("*'rooms' holds mostly numbers*line 22*two*");
    }
}
