using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>What a value is, as far as the type of its column depends on that.</summary>
internal enum JsonSort
{
    Whole,
    Fraction,

    /// <summary>A whole number that a double would round.</summary>
    Huge,

    Flag,

    /// <summary>Text that marks a missing value if its column holds more than text.</summary>
    Gap,

    /// <summary>Text that spells a number.</summary>
    Numeral,

    Word,
    Vector,

    /// <summary>A vector that is not as long as the first.</summary>
    OtherLength,

    Tokens,

    /// <summary>An array with nothing but nulls in it.</summary>
    BlankList,

    /// <summary>An array with arrays or objects in it.</summary>
    NestedList,

    /// <summary>An object, whose members are columns of their own.</summary>
    Members,
}

/// <summary>What some neighbouring rows show of one key: its first value of each sort, and the survey of its text.</summary>
internal sealed class JsonTally(string name)
{
    private readonly Word?[] _firsts = new Word?[(int)JsonSort.Members + 1];

    public string Name => name;

    /// <summary>The length of its first vector, or 0.</summary>
    public int Length { get; set; }

    public Survey? Survey { get; set; }

    public Word? this[JsonSort sort]
    {
        get => _firsts[(int)sort];
        set => _firsts[(int)sort] = value;
    }

    public static JsonTally Load(StateReader state)
    {
        var tally = new JsonTally(state.GetText("name"))
        {
            Length = state.GetInt32("length"),
            Survey = state.Has("survey") ? Survey.Load(state.GetGroup("survey")) : null,
        };
        for (int sort = 0; sort < tally._firsts.Length; sort++)
        {
            tally._firsts[sort] = Word.Find(state, KeyOf(sort));
        }

        return tally;
    }

    public void Save(StateWriter state)
    {
        state.Add("name", Name).Add("length", Length);
        if (Survey is not null)
        {
            state.AddGroup("survey", Survey.Save);
        }

        for (int sort = 0; sort < _firsts.Length; sort++)
        {
            _firsts[sort]?.AddTo(state, KeyOf(sort));
        }
    }

    /// <summary>A value of the first of some sorts that has occurred.</summary>
    public Word? Find(params JsonSort[] sorts) => sorts.Select(sort => this[sort]).FirstOrDefault(word => word is not null);

    public bool Has(params JsonSort[] sorts) => Find(sorts) is not null;

    /// <summary>Adds the tally of the rows that follow.</summary>
    public void Add(JsonTally later)
    {
        if (Length == 0)
        {
            Length = later.Length;
        }
        else if (later.Length != Length)
        {
            this[JsonSort.OtherLength] ??= later[JsonSort.Vector];
        }

        for (int sort = 0; sort < _firsts.Length; sort++)
        {
            _firsts[sort] ??= later._firsts[sort];
        }

        if (Survey is null)
        {
            Survey = later.Survey;
        }
        else if (later.Survey is not null)
        {
            Survey.Add(later.Survey);
        }
    }

    private static string KeyOf(int sort) => $"sort{Display.Number(sort)}";
}

/// <summary>The keys of some neighbouring rows, in the order in which they first occur.</summary>
internal sealed partial record JsonEvidence(JsonTally[] Tallies) : IMergeable<JsonEvidence>
{
    public static void Add(OrderedDictionary<string, JsonTally> sums, IEnumerable<JsonTally> later)
    {
        foreach (JsonTally tally in later)
        {
            if (!sums.TryAdd(tally.Name, tally))
            {
                sums[tally.Name].Add(tally);
            }
        }
    }

    public static BadDataException TooManyKeys(string input) =>
        new($"{input} has more keys than the limit of {Display.Count(ReadLimits.Columns, "column")}.");

    public JsonEvidence Merge(JsonEvidence later)
    {
        OrderedDictionary<string, JsonTally> sums = [];
        Add(sums, Tallies.Concat(later.Tallies));
        return new JsonEvidence([.. sums.Values]);
    }
}
