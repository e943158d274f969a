// A web service that answers typed requests. `dotnet publish` makes a native program of it, which needs no .NET runtime.
// It takes --model PATH: a classifier with text labels that was fitted on the columns age and city.
using System.Text.Json.Serialization;
using SparkMl;
using SparkMl.AspNetCore;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
builder.Services.AddSparkMlModel("churn", builder.Configuration["model"] ?? "churn.sparkml");
builder.Services.AddSparkMlPredictor<Customer, Outlook>("churn");
builder.Services.ConfigureHttpJsonOptions(json =>
{
    json.SerializerOptions.TypeInfoResolverChain.Insert(0, ServiceJson.Default);

    // Otherwise a misspelled name would pass for a missing value.
    json.SerializerOptions.RespectRequiredConstructorParameters = true;
});

WebApplication app = builder.Build();
app.MapPost("/outlook", (Customer customer, ServedPredictor<Customer, Outlook> predictor) =>
{
    try
    {
        return Results.Ok(predictor.Predict(customer));
    }
    catch (BadDataException error)
    {
        return Results.Problem(error.Message, statusCode: StatusCodes.Status400BadRequest);
    }
});
app.MapSparkMlModel("/predict", "churn");
app.Run();

internal sealed record Customer(double? Age, string? City);

internal sealed record Outlook(string Prediction, double[] Probability);

[JsonSerializable(typeof(Customer))]
[JsonSerializable(typeof(Outlook))]
[JsonSerializable(typeof(Microsoft.AspNetCore.Mvc.ProblemDetails))]
internal sealed partial class ServiceJson : JsonSerializerContext;
