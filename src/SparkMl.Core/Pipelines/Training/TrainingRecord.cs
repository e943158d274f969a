using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What a model remembers of its fit, besides what it learned.</summary>
/// <param name="Warnings">Those given while fitting.</param>
/// <param name="Ranges">Null for a part of a larger model, which has them.</param>
/// <param name="Conventions">How the training file was written, unless that was the plain way.</param>
internal sealed record TrainingRecord(string[] Warnings, InputRanges? Ranges = null, FileConventions? Conventions = null)
{
    public static TrainingRecord Load(StateReader state) => new(
        state.GetTexts("warnings"),
        state.Has("ranges") ? InputRanges.Load(state.GetGroup("ranges")) : null,
        state.Has("file") ? FileConventions.Load(state.GetGroup("file")) : null);

    public void Save(StateWriter state)
    {
        state.Add("warnings", Warnings);
        if (Ranges is not null)
        {
            state.AddGroup("ranges", Ranges.Save);
        }

        if (Conventions is not null)
        {
            state.AddGroup("file", Conventions.Save);
        }
    }
}
