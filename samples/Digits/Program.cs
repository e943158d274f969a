using System.Diagnostics;
using Digits;
using SparkMl;

if (args.Length % 2 != 0 || args.Chunk(2).Any(pair => pair[0] is not ("--data" or "--output")))
{
    Console.Error.WriteLine("Usage: Digits [--data FOLDER] [--output FOLDER]");
    return 2;
}

string? Option(string name) => args.Chunk(2).LastOrDefault(pair => pair[0] == name)?[1];

try
{
    var clock = Stopwatch.StartNew();
    (Frame train, Frame test) = Option("--data") is { } folder ? DigitFiles.Read(folder) : DrawnDigits.Draw();
    Console.WriteLine($"Training on {train.Count():N0} images and testing on {test.Count():N0}.\n");

    var pipeline = new Pipeline(
        new VectorAssembler { Except = ["label"] },
        new Pca { K = 50 },
        new KnnClassifier { K = 5 });

    PipelineModel model = pipeline.Fit(train);
    Frame scored = model.Transform(test).Cache();
    Console.WriteLine(scored.EvaluateClassifier());
    Console.WriteLine($"\nFrom the images to this table took {clock.Elapsed.TotalSeconds:F2} s.");

    string output = Directory.CreateDirectory(Option("--output") ?? Path.Combine("artifacts", "digits")).FullName;
    scored.Select("label", "prediction").WriteCsv(Path.Combine(output, "predictions.csv"));
    model.Save(Path.Combine(output, "digits.sparkml"));
    Console.WriteLine($"Wrote predictions.csv and digits.sparkml to {output}.");

    PipelineModel reloaded = PipelineModel.Load(Path.Combine(output, "digits.sparkml"));
    bool same = reloaded.Transform(test).ToNumbers("prediction").SequenceEqual(scored.ToNumbers("prediction"));
    Console.WriteLine($"The reloaded model gives {(same ? "the same" : "DIFFERENT")} predictions.");

    Comparison.Print(model.Stages.SkipLast(1), train, test);
    return same ? 0 : 1;
}
catch (Exception error) when (error is SparkMlException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
