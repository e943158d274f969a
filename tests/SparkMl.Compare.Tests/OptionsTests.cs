namespace SparkMl.Compare.Tests;

public class OptionsTests
{
    [Fact]
    public void Options_and_jobs_come_in_any_order()
    {
        Options? options = Options.Parse(["knn", "--baseline", "abc", "--data", ".", "pca", "--quick"], Contests.Names, TextWriter.Null);

        options.Should().BeEquivalentTo(new Options(".", ["knn", "pca"]) { Baseline = "abc", Quick = true });
    }

    [Theory]
    [InlineData("knn", "--data is required")]
    [InlineData("--data . --baseline", "--baseline needs a value")]
    [InlineData("--data . --baseline --quick", "--baseline needs a value")]
    [InlineData("--data . knnn", "'knnn' is neither")]
    [InlineData("--data . --baseline abc --spark", "runs no peers")]
    [InlineData("--data . --growth --tenfold", "only the two sizes")]
    [InlineData("--data no-such-folder", "no folder 'no-such-folder'")]
    public void A_wrong_call_is_refused_with_its_reason(string call, string reason)
    {
        using var error = new StringWriter();

        Options.Parse(call.Split(' '), Contests.Names, error).Should().BeNull();

        error.ToString().Should().Contain(reason);
    }
}
