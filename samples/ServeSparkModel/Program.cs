// Serves a model on loopback. POST /score takes a JSON array of rows, and answers each with the model's outputs.
using System.Net;
using System.Text.Json;
using ServeSparkModel;
using SparkMl;
using SparkMl.Spark;

const int DefaultPort = 5080;
ushort port = DefaultPort;
if (args.Length is not (1 or 2) || (args.Length == 2 && !ushort.TryParse(args[1], out port)))
{
    Console.Error.WriteLine("Usage: ServeSparkModel SPARK_FOLDER_OR_SPARKML_FILE [PORT]");
    return 2;
}

try
{
    // One predictor serves all requests at once.
    var scorer = new JsonScorer(SparkModel.LoadAny(args[0]).CreatePredictor());

    WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
    builder.Logging.ClearProviders();
    builder.WebHost.ConfigureKestrel(server => server.Listen(IPAddress.Loopback, port));
    WebApplication app = builder.Build();
    app.MapPost("/score", async (HttpRequest request) =>
    {
        try
        {
            using JsonDocument rows = await JsonDocument.ParseAsync(request.Body);
            return Results.Json(scorer.Score(rows.RootElement));
        }
        catch (Exception error) when (error is SparkMlException or JsonException)
        {
            return Results.BadRequest(new { error = error.Message });
        }
    });

    await app.StartAsync();
    Console.WriteLine($"ready: POST {app.Urls.First()}/score");
    await app.WaitForShutdownAsync();
    return 0;
}
catch (Exception error) when (error is SparkMlException or IOException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
