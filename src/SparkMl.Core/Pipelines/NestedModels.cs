using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>What a stage needs of the models that it holds, as a voter does of its members. Any of them may be a pipeline.</summary>
public static class NestedModels
{
    /// <summary>Builds what scoring needs, such as an index, unless that has been done.</summary>
    public static void Prepare(this Transformer model, Cpu cpu)
    {
        foreach (RowTransformer step in model.Steps(model.Inputs))
        {
            step.EnsurePrepared(cpu);
        }
    }

    /// <summary>Whether scoring may give fewer rows than it is given.</summary>
    public static bool MaySkipRows(this Transformer model) => model.Steps(model.Inputs).Any(step => step.MaySkipRows);

    /// <summary>Transforms rows that are at hand. They are not compared with those of training, which is left to the holder.</summary>
    public static Partition Transform(this Transformer model, Partition rows, Cpu cpu)
    {
        foreach (RowTransformer step in model.Steps(rows.Schema))
        {
            rows = step.Apply(rows, step.TransformSchema(rows.Schema), cpu);
        }

        return rows;
    }

    /// <summary>A model that was rebuilt from another, with what that one remembers of its fit: warnings, ranges and its file.</summary>
    public static TModel WithTrainingOf<TModel>(this TModel rebuilt, Transformer original)
        where TModel : Transformer =>
        rebuilt.Training is null && original.Training is { } training ? (TModel)rebuilt.Copy().Remembering(training) : rebuilt;

    /// <summary>A model that was put together without a fit, and reads files to score as one of its members does.</summary>
    public static TModel WithReadingOf<TModel>(this TModel combined, Transformer member)
        where TModel : Transformer
    {
        if (member.Inputs.Conventions is not { } conventions)
        {
            return combined;
        }

        TrainingRecord training = combined.Training ?? new TrainingRecord([]);
        return (TModel)combined.Copy().Remembering(training with { Conventions = conventions });
    }
}
