using System.Text.RegularExpressions;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed partial class ReportTests : IDisposable
{
    private const string Hostile = "</td><script>alert('x')</script>\u001b[2J";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_tuned_classifier_gets_every_section_and_its_users_text_stays_text()
    {
        string page = Report(
            i => i % 9 < 4 ? Hostile : "b", "tune", "--stage", "gbt:maxDepth=1|3", "--folds", "2", "--report", _folder.PathOf("t.html"));
        string tuning = File.ReadAllText(_folder.PathOf("t.html"));

        Headings(page).Should().Equal(
            "Scores",
            "Confusion matrix",
            "Per class",
            "ROC curve",
            "Precision-recall curve",
            "Reliability curve",
            "Precision and recall by threshold",
            "Thresholds",
            "Loss history: gbt",
            "Feature importances: gbt",
            "Columns: table",
            "Task timeline");
        Headings(tuning).Should().Equal(
            "Loss history: gbt", "Feature importances: gbt", "Columns: table", "Tuning trials", "Task timeline");
        tuning.Should().Contain("gbt.maxDepth");
        page.Should().Contain("&lt;script&gt;").And.NotContainAny("<script", "<img", "\u001b", "http://", "https://", "NaN");
        page.Should().MatchRegex(@"\)'>1,335</td><td[^>]*>0</td>");
    }

    [Fact]
    public void A_regressor_gets_a_bounded_sample_of_its_predictions()
    {
        string page = Report(i => $"{i % 9 * 25}", "fit", "--stage", "linear");

        Headings(page).Should().Equal("Scores", "Predicted against actual", "Columns: table", "Task timeline");
        (page.Split("<circle").Length - 1).Should().Be(2000);
    }

    [Fact]
    public void Scoring_warns_of_a_category_that_training_did_not_see()
    {
        Sparkml(
            "fit",
            "--data",
            _folder.Write("a.csv", "city,label\nKöln,1\nBern,2\n"),
            "--stage",
            "knn:k=1",
            "--model",
            _folder.PathOf("m")).Succeeded();

        Sparkml("predict", "--data", _folder.Write("b.csv", "city\nBern\nBonn\nKo\u0308ln\n"), "--model", _folder.PathOf("m")).Succeeded()
            .Error.Should().Match("warning: There are categories that the model does not know: 'city' in 1 of 3 rows ('Bonn').*");
    }

    [Fact]
    public void Fitting_warns_of_a_stray_word_among_numeric_labels()
    {
        string data = _folder.Write("a.csv", $"x,label\n{string.Concat(Enumerable.Range(0, 30).Select(i => $"{i},{i % 3}\n"))}30,oops\n");

        Sparkml("fit", "--data", data, "--stage", "knn:k=1", "--model", _folder.PathOf("m")).Succeeded()
            .Error.Should().Match("*Most classes of 'label' are numbers*line 32*");
    }

    private static IEnumerable<string> Headings(string page) => Heading().Matches(page).Select(match => match.Groups[1].Value);

    [GeneratedRegex("<h2>(.*?)</h2>")]
    private static partial Regex Heading();

    private string Report(Func<int, string> label, params string[] training)
    {
        string data =
            _folder.Write("in.csv", $"<img src=x>,label\n{string.Concat(Enumerable.Range(0, 3000).Select(i => $"{i % 9},{label(i)}\n"))}");
        Sparkml([.. training, "--data", data, "--model", _folder.PathOf("m")]).Succeeded();
        Sparkml("evaluate", "--data", data, "--model", _folder.PathOf("m"), "--report", _folder.PathOf("r.html")).Succeeded();
        return File.ReadAllText(_folder.PathOf("r.html"));
    }
}
