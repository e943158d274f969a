using SparkMl;
using SparkMl.Metrics;
using Voxels;

if (args.Length % 2 != 0 || args.Chunk(2).Any(pair => pair[0] is not ("--data" or "--shape" or "--output") || pair[1] == ""))
{
    Console.Error.WriteLine("Usage: Voxels [--data FILE [--shape WxHxD]] [--output FOLDER]");
    Console.Error.WriteLine("FILE is a CSV with a row per voxel: the brightness of its neighbourhood, and the label last.");
    return 2;
}

string? Option(string name) => args.Chunk(2).LastOrDefault(pair => pair[0] == name)?[1];

try
{
    Scans scans = Option("--data") is { } file ? ScanFile.Read(file, Option("--shape")) : DrawnScans.Draw();
    string output = Directory.CreateDirectory(Option("--output") ?? Path.Combine("artifacts", "voxels")).FullName;

    // Foreground is rare, so the sample keeps all of it and a part of the background. Tuned thresholds make up for that.
    Frame foreground = scans.Training.Filter(row => row.GetNumber("label") == 1);
    Frame background = scans.Training.Filter(row => row.GetNumber("label") == 0);
    Frame sample = foreground.Union(background.Sample(Math.Min(1, 15.0 * foreground.Count() / background.Count()))).Cache();
    Console.WriteLine($"Training on a sample of {sample.Count():N0} of {scans.Training.Count():N0} voxels.\n");

    List<string> files = [];
    foreach ((string name, ParamGrid grid) in Members.Grids(scans.Shape))
    {
        TuningResult tuned = new GridSearch(grid) { Validation = Validation.On(scans.Validation), Metric = Metric.F1Of("1") }.Run(sample);
        Console.WriteLine($"{name}: the best of {tuned.Trials.Count} trials is {tuned.Best}, with foreground F1 {tuned.Best.Score:F3}");
        files.Add(Path.Combine(output, $"{name}.sparkml"));
        tuned.BestModel.Save(files[^1]);
    }

    VotingModel voter = new VotingClassifier(files.Select(path => PipelineModel.Load(path))).Combine();
    Console.WriteLine($"\nSaved the three models to {output}, and loaded them to vote on {scans.Unseen.Count():N0} unseen voxels.\n");

    Frame scored = voter.Transform(scans.Unseen).Cache();
    Console.WriteLine($"{"",-16}{"accuracy",10}{"precision",11}{"recall",8}  (of the foreground)");
    Console.WriteLine($"{"all background",-16}{1 - scored.ToNumbers("label").Average(),10:F5}{"-",11}{0,8:F3}");
    foreach ((int index, string path) in files.Index())
    {
        Print(Path.GetFileNameWithoutExtension(path), scored.EvaluateClassifier("label", $"vote_{index}"));
    }

    Print("vote", scored.EvaluateClassifier());
    return 0;
}
catch (Exception error) when (error is SparkMlException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return error is ParameterException ? 2 : 1;
}

static void Print(string name, ClassifierEvaluation scores)
{
    ClassScores foreground = scores.Report.PerClass[scores.Labels.IndexOf(1)];
    Console.WriteLine($"{name,-16}{scores.Accuracy,10:F5}{foreground.Precision,11:F3}{foreground.Recall,8:F3}");
}
