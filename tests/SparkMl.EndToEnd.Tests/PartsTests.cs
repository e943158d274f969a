namespace SparkMl.EndToEnd.Tests;

public sealed class PartsTests
{
    [Fact]
    public void Parts_hold_the_rows_of_one_file_in_order_and_never_join_older_ones()
    {
        using var folder = new TempFolder();
        string data = folder.Write("d.csv", "x,label\n" + string.Concat(Enumerable.Range(0, 70_000).Select(i => $"{i},{2 * i}\n")));
        string[] predict = ["predict", "--data", data, "--model", folder.PathOf("m.sparkml")];
        string[] toParts = [.. predict, "--output", folder.PathOf("out"), "--parts"];
        Shell.Sparkml("fit", "--data", data, "--stage", "linear", "--model", folder.PathOf("m.sparkml")).Succeeded();

        Shell.Sparkml(toParts).Succeeded();

        string[] parts = [.. Directory.GetFiles(folder.PathOf("out"), "part-*").Order(StringComparer.Ordinal)];
        parts.Should().HaveCountGreaterThan(1);
        parts.SelectMany(part => File.ReadLines(part).Skip(1)).Should().Equal(Shell.Sparkml(predict).Lines.Skip(1));
        Shell.Sparkml(toParts).ShouldFail(1, "*new or empty folder*");
    }
}
