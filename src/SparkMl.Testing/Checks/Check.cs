namespace SparkMl.Testing.Checks;

/// <summary>One promise of a stage.</summary>
/// <param name="Name">The promise, as a sentence.</param>
/// <param name="Run">Throws if the stage breaks it.</param>
/// <param name="Property">What a stage may opt out of to skip it, or null if none may.</param>
internal sealed record Check(string Name, Action Run, StageProperty? Property = null);
