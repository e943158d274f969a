using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace SparkMl.AspNetCore;

/// <summary>A service that has kept its old model still answers, so it is degraded rather than unhealthy.</summary>
internal sealed class ModelHealthCheck(ServedModel model) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        LoadedModel current = model.Current;
        Dictionary<string, object> data = new() { ["version"] = current.Version, ["loadedAt"] = current.LoadedAt };
        return Task.FromResult(
            model.Problem is { } problem ? HealthCheckResult.Degraded(problem, data: data) : HealthCheckResult.Healthy(data: data));
    }
}
