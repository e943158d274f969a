using System.Diagnostics.CodeAnalysis;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SparkMl.AspNetCore;
using static System.Diagnostics.CodeAnalysis.DynamicallyAccessedMemberTypes;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds SparkMl's models to a service.</summary>
public static class SparkMlServices
{
    /// <summary>Adds a <see cref="ServedModel" /> as a keyed service, and a health check named <c>sparkml:NAME</c>.</summary>
    /// <remarks>The service does not start if the model cannot be loaded. Later, a bad model leaves the old one in service.</remarks>
    /// <param name="services">The service's collection.</param>
    /// <param name="name">The model's key, and its name in logs and metrics.</param>
    /// <param name="path">Its file, which may lie in a store. It is loaded again whenever it changes.</param>
    /// <param name="options">A registry or a loader, and how often the file is looked at.</param>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public static IServiceCollection AddSparkMlModel(
        this IServiceCollection services, string name, string path, ServedModelOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (HasModel(services, name))
        {
            throw new ArgumentException($"There is already a model named {Display.Quote(name)}.", nameof(name));
        }

        services.AddLogging().AddMetrics();
        services.AddKeyedSingleton(name, (provider, _) => new ServedModel(
            name,
            path,
            options ?? new ServedModelOptions(),
            [.. provider.GetKeyedServices<PredictorRecipe>(name)],
            new ModelMetrics(provider.GetRequiredService<IMeterFactory>(), name),
            provider.GetRequiredService<ILogger<ServedModel>>()));

        // AddHostedService would keep only the first model's watcher.
        services.AddSingleton<IHostedService>(provider => new ModelWatcher(provider.GetSparkMlModel(name)));
        services.AddHealthChecks().Add(new HealthCheckRegistration(
            $"sparkml:{name}", provider => new ModelHealthCheck(provider.GetSparkMlModel(name)), failureStatus: null, tags: ["sparkml"]));
        return services;
    }

    /// <summary>Adds a <see cref="ServedPredictor{TIn, TOut}" />, both as a plain service and keyed by the model's name.</summary>
    /// <remarks>From then on, a model that does not suit the two types counts as bad, at the start and on a reload.</remarks>
    /// <param name="services">The service's collection.</param>
    /// <param name="name">The name that <see cref="AddSparkMlModel" /> was given before.</param>
    /// <exception cref="InvalidOperationException">No model has that name.</exception>
    public static IServiceCollection AddSparkMlPredictor<
        [DynamicallyAccessedMembers(PublicProperties | PublicFields)] TIn,
        [DynamicallyAccessedMembers(PublicProperties | PublicFields | PublicConstructors)] TOut>(
        this IServiceCollection services, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (!HasModel(services, name))
        {
            throw NoModel(name);
        }

        var recipe = new PredictorRecipe(model => model.CreatePredictor<TIn, TOut>());
        ServedPredictor<TIn, TOut> Create(IServiceProvider provider) => new(provider.GetSparkMlModel(name), recipe);
        return services
            .AddKeyedSingleton(name, recipe)
            .AddKeyedSingleton(name, (provider, _) => Create(provider))
            .AddSingleton(provider => Create(provider));
    }

    /// <summary>The model that was added under a name.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public static ServedModel GetSparkMlModel(this IServiceProvider services, string name) =>
        services.GetKeyedService<ServedModel>(name) ?? throw NoModel(name);

    private static bool HasModel(IServiceCollection services, string name) =>
        services.Any(service => service.ServiceType == typeof(ServedModel) && name.Equals(service.ServiceKey));

    private static InvalidOperationException NoModel(string name) =>
        new($"There is no model named {Display.Quote(name)}. Add it first, with {nameof(AddSparkMlModel)}.");
}
