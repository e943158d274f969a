// Loads a model and scores one row. `dotnet publish` makes a native program of it, which needs no .NET runtime.
using System.Globalization;
using NativeScore;
using SparkMl;

if (args is ["--typed"])
{
    TypedScoring.Run();
    return 0;
}

if (args is not [string path, .. string[] cells])
{
    Console.Error.WriteLine(
        "Usage: NativeScore MODEL.sparkml NAME=VALUE ... (a vector is 1,2,3, and an input that is left out is missing)");
    Console.Error.WriteLine("       NativeScore --typed (learns from made-up orders, and scores two records)");
    return 2;
}

try
{
    Predictor predictor = PipelineModel.Load(path).CreatePredictor();
    RowBuffer row = predictor.CreateBuffer();
    foreach (string[] cell in cells.Select(cell => cell.Split('=', 2)))
    {
        if (predictor.Inputs[cell[0]].Kind == ColumnKind.Text)
        {
            row.Set(cell[0], cell[^1]);
        }
        else
        {
            row.Set(cell[0], Array.ConvertAll(cell[^1].Split(','), number => double.Parse(number, CultureInfo.InvariantCulture)));
        }
    }

    Field answer = predictor.Outputs.FindPrediction() ?? throw new SchemaException("The model makes no prediction.");
    if (predictor.Predict(row))
    {
        Console.WriteLine(answer.Kind == ColumnKind.Text ? row.GetText(answer.Name) : row.GetNumber(answer.Name));
    }
    else
    {
        Console.WriteLine("skipped");
    }

    return 0;
}
catch (Exception error) when (error is SparkMlException or IOException or FormatException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
