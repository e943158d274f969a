namespace SparkMl.Compare.Tests;

public class OptionsTests
{
    [Fact]
    public void Options_and_jobs_come_in_any_order()
    {
        Options? options = Options.Parse(["knn", "--baseline", "abc", "--data", ".", "pca", "--quick"], Contests.Names, TextWriter.Null);

        options.Should().BeEquivalentTo(new Options(".", ["knn", "pca"]) { Baseline = "abc", Quick = true });
    }

    [Fact]
    public void A_comparison_of_quality_takes_tables_and_several_sets_of_parameters()
    {
        string[] call = ["wine", "--data", ".", "--with", "a=1,b=2", "--quality", "--folds", "3", "--with", "a=2"];

        Options? options = Options.Parse(call, Contests.Names, TextWriter.Null);

        options.Should().BeEquivalentTo(new Options(".", ["wine"]) { Quality = true, Folds = 3, Changes = ["a=1,b=2", "a=2"] });
    }

    [Theory]
    [InlineData("knn", "--data is required")]
    [InlineData("--data . --baseline", "--baseline needs a value")]
    [InlineData("--data . --baseline --quick", "--baseline needs a value")]
    [InlineData("--data . knnn", "'knnn' is neither")]
    [InlineData("--data . --baseline abc --spark", "runs no peers")]
    [InlineData("--data . --growth --tenfold", "only the two sizes")]
    [InlineData("--data . --quality knn", "neither an option nor a table")]
    [InlineData("--data . --quality --quick", "--quality goes with no other")]
    [InlineData("--data . --quality --folds 11", "from 1 to 10")]
    [InlineData("--data . --quality --folds two", "from 1 to 10")]
    [InlineData("--data . --folds 2", "need --quality")]
    [InlineData("--data no-such-folder", "no folder 'no-such-folder'")]
    public void A_wrong_call_is_refused_with_its_reason(string call, string reason)
    {
        using var error = new StringWriter();

        Options.Parse(call.Split(' '), Contests.Names, error).Should().BeNull();

        error.ToString().Should().Contain(reason);
    }
}
