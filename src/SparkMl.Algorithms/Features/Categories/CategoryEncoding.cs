namespace SparkMl;

/// <summary>The categories of a table's column, and whether one more after them stands for missing.</summary>
internal sealed record CategoryEncoding(Vocabulary Categories, bool HasMissing)
{
    public int Count => Categories.Count + (HasMissing ? 1 : 0);

    private int IndexOfMissing => HasMissing ? Categories.Count : -1;

    public static CategoryEncoding Load(StateReader state)
    {
        var categories = new Vocabulary(state.GetTexts("categories"), isExact: !state.IsSet("anyForm"))
        {
            UnlistedShare = state.Has("unlistedShare") ? state.GetDouble("unlistedShare") : 0,
        };
        return new CategoryEncoding(categories, state.GetBoolean("hasMissing"));
    }

    public void Save(StateWriter state) => state.Add("categories", Categories)
        .Add("hasMissing", HasMissing)
        .Add("anyForm", !Categories.IsExact)
        .Add("unlistedShare", Categories.UnlistedShare);

    /// <summary>A value's category, or -1.</summary>
    public int IndexOf(string? value) => value is null ? IndexOfMissing : Categories.IndexOf(value);

    /// <inheritdoc cref="IndexOf(string)" />
    public int IndexOf(double code) => double.IsNaN(code) ? IndexOfMissing : Categories.IndexOf(code);

    /// <summary>Each row's category, or -1.</summary>
    public int[] IndicesOf(Column column) => column is NumericColumn codes
        ? Array.ConvertAll(codes.ToArray(), IndexOf)
        : Array.ConvertAll(((TextColumn)column).Values.ToArray(), IndexOf);

    /// <summary>What a column becomes: for trees an index, otherwise a one-hot vector.</summary>
    public Field Encoded(string column, bool forTrees) => forTrees
        ? Field.Number(column) with { Slots = [new Slot(column, [.. Categories])] }
        : Field.Vector(column, Count) with
        {
            Slots = [.. Categories.Append("(missing)").Take(Count).Select(category => new Slot($"{column}={category}"))],
        };
}
