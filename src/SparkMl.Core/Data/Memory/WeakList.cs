namespace SparkMl;

/// <summary>Knows of objects for as long as something else keeps them alive. Thread-safe.</summary>
internal sealed class WeakList<T>
    where T : class
{
    private const int FewestToPrune = 64;

    private readonly List<WeakReference<T>> _references = [];
    private int _pruneAt = FewestToPrune;

    public void Add(T item)
    {
        lock (_references)
        {
            if (_references.Count >= _pruneAt)
            {
                _pruneAt = Math.Max(FewestToPrune, 2 * Alive().Count);
            }

            _references.Add(new WeakReference<T>(item));
        }
    }

    /// <summary>Adds an item, unless it is there.</summary>
    public void Include(T item)
    {
        lock (_references)
        {
            if (!Alive().Contains(item))
            {
                Add(item);
            }
        }
    }

    public List<T> Alive()
    {
        List<T> alive = [];
        lock (_references)
        {
            for (int i = 0; i < _references.Count; i++)
            {
                if (_references[i].TryGetTarget(out T? item))
                {
                    _references[alive.Count] = _references[i];
                    alive.Add(item);
                }
            }

            _references.RemoveRange(alive.Count, _references.Count - alive.Count);
        }

        return alive;
    }
}
