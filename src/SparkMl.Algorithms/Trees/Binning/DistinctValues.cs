namespace SparkMl;

/// <summary>The values that each feature takes, as long as they are few. Missing ones do not count. Mergeable.</summary>
/// <remarks>Dense rows go into a table with room for every feature, and sparse ones into lists. A frame may have both.</remarks>
internal sealed class DistinctValues(int features)
{
    private ValueTable? _table;
    private ValueLists? _lists;

    public static DistinctValues Read(StateReader state) => new(state.GetInt32("features"))
    {
        _table = state.Has("table") ? ValueTable.Read(state.GetGroup("table")) : null,
        _lists = state.Has("lists") ? ValueLists.Read(state.GetGroup("lists")) : null,
    };

    /// <summary>The features that may be anything but 0, ascending.</summary>
    public int[] Present() => _table is null ? _lists?.Features ?? [] : [.. Enumerable.Range(0, features)];

    /// <summary>A feature's values in ascending order, or null if it has many.</summary>
    public double[]? Of(int feature)
    {
        double[]? tabled = _table is null ? [] : _table.Of(feature);
        return _lists is null || tabled is null ? tabled : _lists.Of(feature, tabled);
    }

    /// <inheritdoc cref="ValueTable.Add" />
    public void Add(NumericColumn vectors, Lazy<bool[]>? hasMany = null)
    {
        if (SparseBinner.Suits(vectors))
        {
            Add(ValueLists.Of(vectors));
        }
        else if (vectors.RowCount > 0)
        {
            _table ??= new ValueTable(features);
            _table.Add(vectors, hasMany?.Value ?? new bool[features]);
        }
    }

    /// <summary>Takes over the values of another, which is not to be used again.</summary>
    public void Merge(DistinctValues other)
    {
        if (_table is not null && other._table is not null)
        {
            _table.Merge(other._table);
        }

        _table ??= other._table;
        if (other._lists is not null)
        {
            Add(other._lists);
        }
    }

    public void Save(StateWriter state)
    {
        state.Add("features", features);
        if (_table is not null)
        {
            state.AddGroup("table", _table.Save);
        }

        if (_lists is not null)
        {
            state.AddGroup("lists", _lists.Save);
        }
    }

    private void Add(ValueLists lists) => _lists = _lists?.Union(lists) ?? lists;
}
