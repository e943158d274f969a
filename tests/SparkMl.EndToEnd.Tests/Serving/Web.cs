using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace SparkMl.EndToEnd.Tests.Serving;

/// <summary>What a server answered.</summary>
internal sealed record Reply(HttpStatusCode Status, string? ContentType, string Text)
{
    public JsonNode Json => JsonNode.Parse(Succeeded().Text)!;

    public Reply Succeeded()
    {
        Status.Should().Be(HttpStatusCode.OK, "the request should succeed, but got {0}", Text);
        return this;
    }

    public void ShouldBeProblem(int status, string detail, int? row = null, string? field = null)
    {
        ((int)Status, ContentType).Should().Be((status, "application/problem+json"), "the answer is {0}", Text);
        JsonNode problem = JsonNode.Parse(Text)!;
        ((string?)problem["detail"]).Should().Match(detail);
        ((int?)problem["status"], (int?)problem["row"], (string?)problem["field"]).Should().Be((status, row, field));
    }
}

/// <summary>Calls the servers that the tests start.</summary>
internal static class Web
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    public static Task<Reply> GetAsync(this Uri server, string path) => SendAsync(new(HttpMethod.Get, new Uri(server, path)));

    public static Task<Reply> PostAsync(this Uri server, string path, string json, string contentType = "application/json") =>
        server.PostAsync(path, Encoding.UTF8.GetBytes(json), contentType);

    public static Task<Reply> PostAsync(
        this Uri server, string path, byte[] body, string contentType = "application/json", bool isChunked = false) =>
        SendAsync(new(HttpMethod.Post, new Uri(server, path))
        {
            Headers = { TransferEncodingChunked = isChunked },
            Content = new ByteArrayContent(body) { Headers = { ContentType = new(contentType) } },
        });

    private static async Task<Reply> SendAsync(HttpRequestMessage request)
    {
        using (request)
        {
            using HttpResponseMessage response = await Client.SendAsync(request);
            string text = await response.Content.ReadAsStringAsync();
            return new Reply(response.StatusCode, response.Content.Headers.ContentType?.MediaType, text);
        }
    }
}
