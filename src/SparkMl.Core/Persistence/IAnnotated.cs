namespace SparkMl.Persistence;

/// <summary>A saved object with values beside its state, which its own <see cref="ISaveable.Save" /> and loader never see.</summary>
internal interface IAnnotated
{
    void SaveAnnotations(StateWriter envelope);

    /// <summary>What the loader made, with the values that were saved beside it.</summary>
    ISaveable WithAnnotations(StateReader envelope);
}
