using System.Numerics;

namespace SparkMl.IO;

/// <summary>Arrays of numbers, which must be equally long. An empty one is missing.</summary>
internal sealed class DbVectors(VectorType type) : DbValues
{
    private readonly List<double[]> _vectors = [];
    private int _length;

    public override int Width => Math.Max(1, _length);

    public override void AddNull() => _vectors.Add([]);

    public void Add<T>(object list)
        where T : struct, INumberBase<T>
    {
        double[] vector = [];
        ClrVectors.TryWiden<T>(list, ref vector);
        if (_length == 0)
        {
            _length = vector.Length;
        }

        if (vector.Length > 0 && vector.Length != _length)
        {
            throw new BadDataException(
                $"It holds {Display.Count(vector.Length, "value")}, but the rows above hold {Display.Count(_length)}. " +
                "Arrays of numbers become vectors, which must be equally long.");
        }

        _vectors.Add(vector);
    }

    public override Column Build(int first, int count)
    {
        double[] missing = [.. Enumerable.Repeat(double.NaN, Width)];
        var values = new CompactBuilder(NumericColumn.CheckedSize(count, Width));
        foreach (double[] vector in _vectors.GetRange(first, count))
        {
            values.Add(vector.Length > 0 ? vector : missing);
        }

        return values.Build(Width);
    }

    public override void Clear() => _vectors.Clear();

    public override DbOutcome? Finish(string name, Action<string> warn)
    {
        int length = _length;
        return length == 0
            ? null
            : new DbOutcome(Field.Vector(name, length).As(type), rows => ((NumericColumn)rows).Width == length ? rows : null);
    }
}

/// <summary>Arrays of text.</summary>
internal sealed class DbTokens : DbValues
{
    private readonly List<IReadOnlyList<string?>?> _lists = [];

    public override void AddNull() => _lists.Add(null);

    // A reader may fill the same list again for its next row.
    public void Add(IEnumerable<string?> tokens) => _lists.Add(tokens.ToArray());

    public override Column Build(int first, int count) => new TokenColumn(_lists.GetRange(first, count).ToArray());

    public override void Clear() => _lists.Clear();

    public override DbOutcome Finish(string name, Action<string> warn) =>
        new(Field.Of(name, ColumnType.Tokens), rows => rows as TokenColumn);
}
