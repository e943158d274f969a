namespace SparkMl.Authoring;

/// <summary>A stage that adapts to the stages after it in a <see cref="Pipeline" />, before anything is checked or fitted.</summary>
public interface IAdaptiveStage : IStage
{
    /// <summary>Itself and then each later stage, as they are to be fitted.</summary>
    /// <remarks>
    /// A pipeline may ask again with the result, which must then stay as it is. Any change to a later stage must show in its own
    /// parameters too, since trials share a fit where those are equal.
    /// </remarks>
    IReadOnlyList<IStage> Adapt(StagePlace place);
}
