using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>A partition on a worker. It notes which tasks a recovery must repeat, and saves and restores its state.</summary>
internal sealed class RecoverableContext(int index, SessionScope scope, Registry registry) : PartitionContext(index, scope)
{
    // The names of types only tell a snapshot's entries apart. It is the task that knows how to load one.
    private readonly HashSet<string> _unsaveable = [];
    private readonly Dictionary<string, ISaveable> _saveable = [];
    private readonly Dictionary<string, byte[]> _awaitingRestore = [];

    /// <summary>Whether a task has used state or messages since this was last cleared.</summary>
    public bool UsedState { get; set; }

    public bool CanSave => _unsaveable.Count == 0;

    public override IReadOnlyList<ISaveable> Inbox
    {
        get
        {
            UsedState = true;
            return base.Inbox;
        }
    }

    public override void Send(int partition, ISaveable message)
    {
        UsedState = true;
        base.Send(partition, message);
    }

    public override T State<T>(Func<T> create)
    {
        if (_awaitingRestore.ContainsKey(Key<T>()))
        {
            throw new InvalidOperationException($"The state {typeof(T).Name} is in a snapshot, so a task must say how to restore it.");
        }

        UsedState = true;
        _unsaveable.Add(Key<T>());
        return Memo(create);
    }

    public override T State<T>(Func<T> create, Func<StateReader, T> restore)
    {
        UsedState = true;
        if (_awaitingRestore.Remove(Key<T>(), out byte[]? saved))
        {
            create = () => Payload.Read(saved, registry, state => restore(state.GetGroup("state")));
        }

        T kept = Memo(create);
        _saveable[Key<T>()] = kept;
        return kept;
    }

    public override bool Has<T>() => base.Has<T>() || _awaitingRestore.ContainsKey(Key<T>());

    public override void Release<T>()
    {
        string key = Key<T>();
        UsedState |= _unsaveable.Contains(key) || _saveable.ContainsKey(key) || _awaitingRestore.ContainsKey(key);
        _unsaveable.Remove(key);
        _saveable.Remove(key);
        _awaitingRestore.Remove(key);
        base.Release<T>();
    }

    /// <summary>Saves the state and the inbox.</summary>
    /// <exception cref="InsufficientMemoryException">They would take more than <paramref name="maxBytes" />.</exception>
    public byte[] Save(long maxBytes)
    {
        Dictionary<string, byte[]> states = new(_awaitingRestore);
        foreach ((string type, ISaveable state) in _saveable)
        {
            states[type] = Payload.Of(group => group.AddGroup("state", state.Save), maxBytes);
        }

        return Payload.Of(
            snapshot => snapshot
                .AddList("states", states, (item, state) => item.Add("type", state.Key).AddArray<byte>("bytes", state.Value))
                .AddList("inbox", Received, (item, message) => item.Add("message", message)),
            maxBytes);
    }

    /// <summary>Takes up what <see cref="Save" /> gave. Each state is read when a task first asks for it.</summary>
    public void Restore(ReadOnlyMemory<byte> saved) => Received.AddRange(Payload.Read(saved, registry, snapshot =>
    {
        foreach (StateReader state in snapshot.GetList("states", item => item))
        {
            _awaitingRestore[state.GetText("type")] = state.GetArray<byte>("bytes");
        }

        return snapshot.GetList("inbox", item => item.GetObject<ISaveable>("message"));
    }));

    private static string Key<T>() => typeof(T).ToString();
}
