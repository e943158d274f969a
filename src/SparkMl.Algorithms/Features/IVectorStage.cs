namespace SparkMl.Authoring;

/// <summary>The columns of a stage that turns the features into another vector.</summary>
public interface IVectorStage : IStage
{
    /// <summary>The vector column to read.</summary>
    [SharedParameter(ColumnNames.Features)]
    string InputCol { get; }

    /// <summary>The column to write. By default the result replaces the features.</summary>
    [SharedParameter(ColumnNames.Features)]
    string OutputCol { get; }
}
