using System.Buffers;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace SparkMl.AspNetCore;

/// <summary>Reads a request's JSON, up to a limit on its size.</summary>
internal static class RequestBody
{
    private const int UnknownLengthBytes = 4 << 10;

    // A stated length is only a claim, so more memory is taken only as the bytes come.
    private const int MostBytesAhead = 64 << 10;

    /// <exception cref="RefusedRequestException">The body is not JSON, is too large, or was cut.</exception>
    public static async ValueTask<JsonDocument> ReadAsync(HttpRequest request, int limit)
    {
        if (!request.HasJsonContentType())
        {
            string sent = request.ContentType is { } type ? $", not {Display.Quote(type)}" : "";
            throw new RefusedRequestException(
                $"The Content-Type must be {ModelEndpoints.JsonType}{sent}.", StatusCodes.Status415UnsupportedMediaType);
        }

        if (request.ContentLength > limit)
        {
            throw TooLarge(limit);
        }

        // The read that finds the end needs room for a byte too.
        var bytes = new ArrayBufferWriter<byte>((int)Math.Min(request.ContentLength ?? UnknownLengthBytes, MostBytesAhead) + 1);
        try
        {
            while (await request.Body.ReadAsync(bytes.GetMemory(), request.HttpContext.RequestAborted) is > 0 and int count)
            {
                bytes.Advance(count);
                if (bytes.WrittenCount > limit)
                {
                    throw TooLarge(limit);
                }
            }
        }
        catch (IOException error)
        {
            int status = (error as BadHttpRequestException)?.StatusCode ?? StatusCodes.Status400BadRequest;
            throw new RefusedRequestException($"The body cannot be read. {error.Message}", status);
        }

        return Parse(bytes.WrittenMemory);
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> bytes)
    {
        ReadOnlySpan<byte> mark = Encoding.UTF8.Preamble;
        try
        {
            return JsonDocument.Parse(bytes.Span.StartsWith(mark) ? bytes[mark.Length..] : bytes);
        }
        catch (JsonException error)
        {
            throw new RefusedRequestException(bytes.IsEmpty
                ? "The body is empty. Send a JSON object, or an array of them."
                : $"The body is not valid JSON, from byte {error.BytePositionInLine + 1} of line {error.LineNumber + 1} on.");
        }
    }

    private static RefusedRequestException TooLarge(int limit) =>
        new($"The body is larger than the limit of {Display.Count(limit, "byte")}.", StatusCodes.Status413PayloadTooLarge);
}
