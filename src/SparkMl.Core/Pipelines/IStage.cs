namespace SparkMl;

/// <summary>
/// A step of a <see cref="Pipeline" />: an <see cref="Estimator" /> that learns from data, or a ready <see cref="Transformer" />.
/// </summary>
public interface IStage
{
    /// <summary>The stage's short name, as in errors, model files and on the command line.</summary>
    string Name { get; }

    /// <summary>Checks the parameters and the input's columns, and tells the output's, without reading a row.</summary>
    /// <exception cref="SchemaException">A column is absent or has the wrong type or length.</exception>
    /// <exception cref="ParameterException">A parameter is out of range.</exception>
    Schema TransformSchema(Schema input);

    /// <summary>Learns from the data, if there is anything to learn.</summary>
    Transformer Fit(Frame data, Job? job = null);

    /// <summary>The column that the stage itself learns from in a role, or null. By default its descriptor tells.</summary>
    string? ColumnFor(ColumnRole role) => StageDescriptor.Of(this)?.Find(role)?.Get(this) as string;
}
