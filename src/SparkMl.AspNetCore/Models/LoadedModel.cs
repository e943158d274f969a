using System.Collections.Concurrent;

namespace SparkMl.AspNetCore;

/// <summary>One version of a <see cref="ServedModel" />. It keeps working after a reload, so a request finishes on it.</summary>
public sealed class LoadedModel
{
    // A pool of its own, with nothing local to a thread, lets the collector free a replaced model together with its buffers.
    private readonly ConcurrentQueue<RowBuffer> _buffers = new();

    internal LoadedModel(PipelineModel model, int version, PredictorRecipe[] recipes)
    {
        Model = model;
        Version = version;
        Predictor = model.CreatePredictor();
        Answers = model.FindAnswers();
        Reader = new RowReader(model);
        TypedPredictors = recipes.ToDictionary(recipe => recipe, recipe => recipe.CreateFor(model));
        Warm();
        LoadedAt = DateTimeOffset.UtcNow;
    }

    /// <summary>The model.</summary>
    public PipelineModel Model { get; }

    /// <summary>Its scorer of single rows, which all requests may share.</summary>
    public Predictor Predictor { get; }

    /// <summary>1 for the model that the service started with, and one more after each reload.</summary>
    public int Version { get; }

    /// <summary>When it was loaded.</summary>
    public DateTimeOffset LoadedAt { get; }

    internal Schema Answers { get; }

    internal RowReader Reader { get; }

    internal Dictionary<PredictorRecipe, object> TypedPredictors { get; }

    internal RowBuffer RentBuffer() => _buffers.TryDequeue(out RowBuffer? buffer) ? buffer : Predictor.CreateBuffer();

    internal void Return(RowBuffer buffer) => _buffers.Enqueue(buffer);

    // One row compiles the stages' code and makes their working memory, for which the first request would otherwise wait.
    private void Warm()
    {
        RowBuffer row = Predictor.CreateBuffer();
        try
        {
            foreach (Field input in Predictor.Inputs)
            {
                SetPlaceholder(row, input);
            }

            Predictor.Predict(row);
        }
        catch (Exception error) when (error is not (BadModelException or IOException or OutOfMemoryException))
        {
            // The row is made up, so a sound model may refuse it.
        }

        Return(row);
    }

    private static void SetPlaceholder(RowBuffer row, Field input)
    {
        if (input.Kind == ColumnKind.Vector)
        {
            row.Set(input.Name, new double[input.Width]);
        }
        else if (input.Kind == ColumnKind.Number)
        {
            row.Set(input.Name, 0.0);
        }
        else if (input.SlotAt(0).Categories is [string first, ..])
        {
            row.Set(input.Name, first);
        }
    }
}
