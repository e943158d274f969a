using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed class SplitCommandTests : IDisposable
{
    private const string Header = "day,shop,zip,note,sales,label";

    private static readonly string[] Rows =
    [
        .. Enumerable.Range(0, 100).Select(row => row * 37 % 100).Select(n =>
            $"{new DateOnly(2024, 1, 1).AddDays(n / 5):dd.MM.yyyy},s{n % 5},00{n},"
            + $"{(n % 2 == 0 ? "=A1" : "1E5")},{n}.50,{(n < 10 ? "a" : "b")}"),
    ];

    private readonly TempFolder _folder = new();

    public SplitCommandTests() => _folder.Write("all.csv", $"{Header}\n{string.Join('\n', Rows)}\n");

    private string Data => _folder.PathOf("all.csv");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_split_is_stratified_and_keeps_the_lines_as_they_were()
    {
        Split().Lines[0].Should().Be("Split 100 rows at random, stratified by 'label'.");

        Written("b.csv").Should().HaveCount(20).And.Equal(Rows.Except(Written("a.csv")));
        Written("a.csv").Should().Equal(Rows.Except(Written("b.csv")));
        Written("b.csv").Count(line => line.EndsWith('a')).Should().Be(2);
        Split("--label", "sales").Lines[0].Should().Be("Split 100 rows at random: 'sales' has too many values to stratify by.");
    }

    [Fact]
    public void A_split_by_time_or_group_keeps_those_apart()
    {
        JsonNode json = Split("--time", "day", "--gap", "1", "--json").Json;
        Written("b.csv").Should().Equal(Rows.Where(line => string.CompareOrdinal(line, "17") > 0));
        ((string)json["method"]!, (int)json["train"]!["rows"]!, (int)json["test"]!["rows"]!).Should().Be(("time", 75, 20));

        Split("--group", "shop").Lines[0].Should().Contain("no 'shop' is on both sides");
        Written("b.csv").Should().HaveCount(20).And.Equal(Rows.Where(line => line.Split(',')[1] == Written("b.csv")[0].Split(',')[1]));
    }

    [Fact]
    public void A_wrong_call_writes_nothing()
    {
        Exit To(string train, string test, string share = "0.2") =>
            Sparkml("split", "--data", Data, "--share", share, "--train", _folder.PathOf(train), "--test", _folder.PathOf(test));

        To("a.csv", "all.csv").ShouldFail(2, "--test would overwrite the input*");
        To("a.csv", "./a.csv").ShouldFail(2, "--train and --test name the same file*");
        To("a.csv", "b.xlsx").ShouldFail(2, "Cannot write*");
        To("a.csv", "b.csv", share: "20").ShouldFail(2, "--share must be above 0 and below 1*");
        To("a.csv", "b.csv", share: "0.001").ShouldFail(1, "A share of 0.001 of 100 rows leaves no test rows*");
        Split("--time", "day", "--group", "shop").ShouldFail(2, "--time and --group contradict each other*");
        Split("--gap", "1").ShouldFail(2, "--gap needs --time*");
        Directory.GetFiles(_folder.PathOf("")).Should().Equal(Data);
    }

    [Fact]
    public void A_failure_in_the_second_file_leaves_the_first_as_it_was()
    {
        Frame rows = Frame.Read(Data);
        Frame failing = rows.Filter(_ => throw new IOException("Lost."));

        Action write = () => Frame.WriteTogether([(rows.Select("day"), Data), (failing, _folder.PathOf("b.csv.gz"))]);

        write.Should().Throw<IOException>();
        Directory.GetFiles(_folder.PathOf("")).Should().Equal(Data);
        Written("all.csv").Should().Equal(Rows);
    }

    [Fact]
    public void Fit_evaluate_and_tune_give_the_naive_forecast_of_each_series()
    {
        string model = _folder.PathOf("m.sparkml");
        string page = _folder.PathOf("r.html");
        string[] over = ["--data", Data, "--model", model, "--time", "day", "--group", "shop", "--report", page];
        string[] learning = ["--label", "sales", "--features", "day,shop", "--stage", "linear"];

        JsonNode fit = Sparkml(["fit", .. over, .. learning, "--test", Data, "--json"]).Json["test"]!["overTime"]!;
        string[] evaluated = Sparkml(["evaluate", .. over]).Lines;
        JsonNode tuned = Sparkml(["tune", .. over, .. learning, "--folds", "3", "--json"]).Json["overTime"]!;

        // Each shop sells 5 more than the day before.
        ((int)fit["rows"]!, (double)fit["naiveError"]!, (string)fit["periods"]![0]!["from"]!).Should().Be((95, 5, "2024-01-02"));
        evaluated[^1].Should().EndWith("and 5 for the naive forecast, on the 95 rows after an earlier 'day' of the same 'shop'.");
        ((int)tuned["rows"]!, (double)tuned["naiveError"]!).Should().Be((70, 5));
        File.ReadAllText(page).Should().ContainAll("<h2>Errors over time", "for the best trial");
        Sparkml(["fit", .. over, .. learning]).ShouldFail(2, "--time needs --test*");
    }

    private Exit Split(params string[] more) => Sparkml(
        ["split", "--data", Data, "--share", "0.2", "--train", _folder.PathOf("a.csv"), "--test", _folder.PathOf("b.csv"), .. more]);

    private string[] Written(string name)
    {
        string[] lines = File.ReadAllLines(_folder.PathOf(name));
        lines[0].Should().Be(Header);
        return lines[1..];
    }
}
