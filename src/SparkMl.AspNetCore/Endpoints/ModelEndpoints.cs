using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace SparkMl.AspNetCore;

/// <summary>Handles the requests about one model.</summary>
internal sealed class ModelEndpoints(ServedModel model, ModelEndpointOptions options)
{
    public const string JsonType = "application/json";
    public const string ProblemType = "application/problem+json";
    public const string VersionHeader = "SparkMl-Model-Version";

    public async Task PredictAsync(HttpContext context)
    {
        long start = Stopwatch.GetTimestamp();
        HttpResponse response = context.Response;
        var answer = new ArrayBufferWriter<byte>();
        int rows = 0;
        try
        {
            using JsonDocument request = await RequestBody.ReadAsync(context.Request, options.MaxRequestBytes);
            LoadedModel current = model.Current;
            response.Headers[VersionHeader] = current.Version.ToString(CultureInfo.InvariantCulture);
            rows = JsonScorer.Score(current, options, request.RootElement, answer, context.RequestAborted);
            await SendAsync(response, JsonType, answer);
        }
        catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested && !response.HasStarted)
        {
            response.StatusCode = StatusCodes.Status499ClientClosedRequest;
        }
        catch (RefusedRequestException refusal)
        {
            await SendProblemAsync(response, refusal.Status, refusal.Message, refusal.Row, refusal.Field);
        }
        catch (Exception error) when (!response.HasStarted)
        {
            model.LogFailure(error);
            await SendProblemAsync(response, StatusCodes.Status500InternalServerError, "The model failed. The service's log says why.");
        }
        finally
        {
            model.Metrics.CountRequest(response.StatusCode, rows, Stopwatch.GetElapsedTime(start));
        }
    }

    public Task DescribeAsync(HttpContext context, string predictionPath) =>
        SendAsync(context.Response, JsonType, OpenApiDocument.Of(model.Name, model.Current, predictionPath, options));

    // The reason for being degraded names files, so only the log and the health check have it.
    public Task ReportHealthAsync(HttpContext context)
    {
        LoadedModel current = model.Current;
        var health = new JsonObject
        {
            ["status"] = model.Problem is null ? "Healthy" : "Degraded",
            ["model"] = model.Name,
            ["version"] = current.Version,
            ["loadedAt"] = current.LoadedAt,
        };
        context.Response.Headers.CacheControl = "no-store";
        return SendAsync(context.Response, JsonType, health);
    }

    private static Task SendProblemAsync(HttpResponse response, int status, string detail, int? row = null, string? field = null)
    {
        var problem = new JsonObject { ["title"] = ReasonPhrases.GetReasonPhrase(status), ["status"] = status, ["detail"] = detail };
        if (row is not null)
        {
            problem["row"] = row;
        }

        if (field is not null)
        {
            problem["field"] = field;
        }

        response.StatusCode = status;
        return SendAsync(response, ProblemType, problem);
    }

    private static Task SendAsync(HttpResponse response, string contentType, JsonObject json)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, AnswerWriter.Options))
        {
            json.WriteTo(writer);
        }

        return SendAsync(response, contentType, bytes);
    }

    private static async Task SendAsync(HttpResponse response, string contentType, ArrayBufferWriter<byte> bytes)
    {
        response.ContentType = contentType;
        response.ContentLength = bytes.WrittenCount;
        response.Headers.XContentTypeOptions = "nosniff";
        await response.Body.WriteAsync(bytes.WrittenMemory);
    }
}
