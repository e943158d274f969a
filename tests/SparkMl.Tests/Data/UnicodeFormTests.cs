using System.Text;

namespace SparkMl.Tests;

public class UnicodeFormTests
{
    private const string Composed = "Z\u00fcrich";
    private const string Decomposed = "Zu\u0308rich";

    [Theory]
    [InlineData(Composed, Decomposed, true)]
    [InlineData("\u212b", "A\u030a", true)]
    [InlineData("\ud55c\uac00", "\u1112\u1161\u11ab\u1100\u1161", true)]
    [InlineData("\u1ec7", "e\u0302\u0323", true)]
    [InlineData("\u304c", "\u304b\u3099", true)]
    [InlineData("\U0002f800", "\u4e3d", true)]
    [InlineData("a\u0301\u0300", "a\u0300\u0301", false)]
    [InlineData(Composed, "Zurich", false)]
    [InlineData("\uff21", "A", false)]
    [InlineData("\ufb01", "fi", false)]
    public void Only_canonical_forms_are_equal(string a, string b, bool areEqual) =>
        new HashSet<string>([a, b], UnicodeForm.Comparer).Should().HaveCount(areEqual ? 1 : 2);

    [Fact]
    public void Every_character_of_the_first_plane_equals_what_the_system_decomposes_it_to()
    {
        var random = new Random(1);
        foreach (int point in Enumerable.Range(0, 0xFFFE).Where(point => Rune.IsValid(point) && point is not (>= 0xFDD0 and <= 0xFDEF)))
        {
            // Unicode never changes a decomposition, and these marks are as old as it is. Newer marks may be unknown to either side.
            string text = $"{(char)point}x{(char)random.Next(0x300, 0x340)}{(char)random.Next(0x300, 0x340)}";
            UnicodeForm.Comparer.Equals(text, text.Normalize(NormalizationForm.FormD)).Should().BeTrue($"of U+{point:X4}");
        }
    }

    [Fact]
    public void Forms_of_a_category_are_one_feature_and_of_a_label_one_class()
    {
        string[] cities = [Decomposed, "Bern", Composed, "Bern", Decomposed, "Bern"];
        Frame data = Frame.FromColumns(("city", cities), ("label", cities)).Repartition(3);

        PipelineModel model = Make.Reload(new Pipeline(new TableFeaturizer(), new NaiveBayes()).Fit(data));

        ((TableFeaturizerModel)model.Stages[0]).FeatureNames.Should().Equal("city=Bern", $"city={Composed}");
        model.Transform(data).ToTexts("prediction").Should().Equal(Composed, "Bern", Composed, "Bern", Composed, "Bern");
        Heard.Scoring(model, data).Should().BeEmpty();
        Make.Reload(new StringIndexer().Fit(data)).Transform(data).ToNumbers("label").Should().Equal(1, 0, 1, 0, 1, 0);
    }

    [Theory]
    [InlineData("forest")]
    [InlineData("gbt")]
    [InlineData("knn:k=1")]
    [InlineData("logistic")]
    [InlineData("ovr")]
    [InlineData("vote:copies=3")]
    public void Every_classifier_learns_and_is_scored_on_both_forms_of_a_label(string spec)
    {
        string[] labels = [.. Enumerable.Range(0, 60).Select(row => row % 2 == 0 ? "Bern" : row % 6 == 1 ? Composed : Decomposed)];
        Frame data = Frame.FromArrays(Make.Rows(60, 1, (row, _) => row % 2), labels);

        Frame scored = StageSpec.Parse(spec, members: [new LogisticRegression { RegParam = 0.01 }]).Fit(data).Transform(data);

        scored.Schema["prediction"].Classes!.Names.Should().Equal("Bern", Composed);
        scored.EvaluateClassifier().Report.Accuracy.Should().Be(1);
    }

    [Theory]
    [InlineData("bern")]
    [InlineData("Bern ")]
    [InlineData("\uff22ern")]
    public void Categories_and_labels_that_only_look_alike_get_a_warning(string twin)
    {
        string[] words = ["Bern", twin, "Basel", "Bern"];
        Frame data = Frame.FromColumns(("city", words), ("label", words));

        Heard.Fitting(new Pipeline(new TableFeaturizer(), new NaiveBayes()), data).Should().SatisfyRespectively(
            warning => warning.Should().StartWith("table: In column 'city'").And.Contain($"'{twin}'").And.Contain("case, width or outer"),
            warning => warning.Should().StartWith("bayes: In the label 'label'").And.Contain($"'{twin}'"));
    }

    [Fact]
    public void A_model_of_format_1_keeps_matching_exactly()
    {
        Transformer model = OldFile.Load("""
            {"name": "index", "state": {"parameters": {"handleInvalid": "keep", "inputCol": "city"},
             "input": {"name": "city", "kind": "text"}, "labels": ["Z\u00fcrich", "2", "3+"]}}
            """);
        Frame data = Frame.FromColumns(("city", new[] { Composed, Decomposed, "2.0" }));

        model.Transform(data).ToNumbers("city").Should().Equal(0, 3, 3);
        Make.Reload(model).Transform(data).ToNumbers("city").Should().Equal(0, 3, 3);
        Heard.Scoring(model, data).Should().ContainSingle().Which.Should().Contain("'city' in 2 of 3 rows");
    }
}
