namespace SparkMl;

/// <summary>Gathers all that is wrong between types and columns, so that one error tells it.</summary>
internal sealed class MappingProblems
{
    // A type that has nothing to do with a wide table would fill the screen.
    private const int MostListed = 100;

    private readonly List<string> _problems = [];

    public void Add(string problem) => _problems.Add(problem);

    /// <exception cref="SchemaException">There are any.</exception>
    public void ThrowIfAny(string heading)
    {
        if (_problems.Count > 0)
        {
            string rest = _problems.Count > MostListed ? $"\nThere are {Display.Count(_problems.Count - MostListed)} more." : "";
            throw new SchemaException($"{heading}\n- {string.Join("\n- ", _problems.Take(MostListed))}{rest}");
        }
    }
}
