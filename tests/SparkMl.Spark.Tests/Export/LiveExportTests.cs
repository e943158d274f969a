using System.Diagnostics;
using System.Reflection;
using System.Text.Json;
using static SparkMl.Spark.Tests.GeneratedCases;

namespace SparkMl.Spark.Tests;

[Collection(LiveSpark.Collection)]
public sealed class LiveExportTests : IDisposable
{
    private const int RealRows = 1500;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // A Spark in one process loads stages several times as fast as one with executors, and with the reader that Scala uses.
    [SparkFact]
    public Task Spark_loads_each_exported_model_and_gives_our_answers() =>
        ShouldAgree("local", [.. All, .. SharedData.SkipReason is null ? RealCases() : []]);

    [SparkFact]
    public Task So_it_does_over_connect_and_on_executors() =>
        ShouldAgree(LiveSpark.Address, [.. All.Where(one => one.Name is "notations" or "computed" or "computed from text")]);

    private static IEnumerable<ExportCase> RealCases() =>
    [
        Real("more/titanic-train.csv", Learner("gbt", "Survived", "gbt"), Learner("logistic", "Survived", "logistic")),
        Real("houses/train.csv", Learner("forest-regressor", "SalePrice", "forest"), Learner("linear:regParam=99", "SalePrice", "ridge")),
        Real("bike-sharing/day.csv", Learner("gbt-regressor", "cnt", "gbt"), Learner("mlp:hidden=5,maxIter=9", "weathersit", "mlp")),
        Real("more/adult.data", Learner("forest:numTrees=4,maxDepth=12", "education", "forest")),
    ];

    private static ExportCase Real(string file, params IStage[] learners)
    {
        Frame[] parts = Frame.From(Frame.Read(SharedData.PathOf($"data/{file}")).Head(RealRows)).RandomSplit([0.7, 0.3]);
        return new(file, new Pipeline([new TableFeaturizer(), .. learners]).Fit(parts[0]), parts[1]);
    }

    private static IEnumerable<string> Faults(ExportCase one, string folder)
    {
        string errorFile = Path.Combine(folder, "error.txt");
        string? error = File.Exists(errorFile) ? File.ReadAllText(errorFile) : null;
        if (one.Failure is not null || error is not null)
        {
            bool isExpected = one.Failure is not null && error?.Contains(one.Failure, StringComparison.Ordinal) == true;
            return isExpected ? [] : [$"{one.Name}: {error?.Split("JVM stacktrace")[0] ?? "Spark did not fail."}"];
        }

        string?[][][] answers = JsonSerializer.Deserialize<string?[][][]>(File.ReadAllText(Path.Combine(folder, "answers.json")))!;
        return one.Differences(one.Model.Read(Path.Combine(folder, "rows.parquet")), answers);
    }

    private async Task RunSpark(string address, string[] folders)
    {
        string repository = typeof(LiveExportTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "Repository").Value!;
        string script = Path.Combine(repository, "tests/SparkMl.Spark.Tests/Export/score_exported.py");
        var start = new ProcessStartInfo(LiveSpark.Python, [script, address, .. folders])
        {
            WorkingDirectory = _folder.Root,
            RedirectStandardError = true,
        };
        using Process python = Process.Start(start)!;
        string errors = await python.StandardError.ReadToEndAsync();
        await python.WaitForExitAsync();
        python.ExitCode.Should().Be(0, "Python should succeed, but printed {0}", errors);
    }

    private async Task ShouldAgree(string address, ExportCase[] cases)
    {
        string[] folders = [.. cases.Select(Prepare)];

        await RunSpark(address, folders);

        string.Join('\n', cases.Zip(folders).SelectMany(one => Faults(one.First, one.Second))).Should().BeEmpty();
    }

    private string Prepare(ExportCase one)
    {
        string folder = Path.GetDirectoryName(_folder.Write($"{one.Name}/columns.json", JsonSerializer.Serialize(one.SparkColumns)))!;
        SparkModel.Save(one.Model, Path.Combine(folder, "model"));
        one.Rows.WriteParquet(Path.Combine(folder, "rows.parquet"));
        return folder;
    }
}
