using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using SparkMl.AspNetCore;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Maps SparkMl's models to routes.</summary>
public static class SparkMlEndpoints
{
    /// <summary>Answers a POST of a JSON object, or of an array of them, with the model's predictions.</summary>
    /// <remarks>Below the route, a GET of <c>openapi.json</c> describes the current model, and one of <c>health</c> its state.</remarks>
    /// <param name="endpoints">The application, or a group of its routes.</param>
    /// <param name="route">The route, such as <c>/predict</c>.</param>
    /// <param name="name">The name that <c>AddSparkMlModel</c> was given.</param>
    /// <param name="options">The limits on a request, and whether a row may leave inputs out.</param>
    /// <returns>A builder whose conventions, such as authorization, apply to all three endpoints.</returns>
    /// <exception cref="InvalidOperationException">No model has that name.</exception>
    public static IEndpointConventionBuilder MapSparkMlModel(
        this IEndpointRouteBuilder endpoints, [StringSyntax("Route")] string route, string name, ModelEndpointOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        var handlers = new ModelEndpoints(endpoints.ServiceProvider.GetSparkMlModel(name), options ?? new ModelEndpointOptions());
        RouteGroupBuilder group = endpoints.MapGroup(route);
        group.MapPost("", handlers.PredictAsync);
        group.MapGet("/openapi.json", context => handlers.DescribeAsync(context, ParentOf(context.Request)));
        group.MapGet("/health", handlers.ReportHealthAsync);
        return group;
    }

    // Only a request shows the whole path, with the application's base, outer groups and the values of parameters.
    private static string ParentOf(HttpRequest request)
    {
        string path = request.PathBase.Add(request.Path).ToUriComponent().TrimEnd('/');
        return path[..Math.Max(1, path.LastIndexOf('/'))];
    }
}
