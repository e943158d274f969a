using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What an <see cref="InputWatch" /> found in some rows. It merges in any order.</summary>
internal sealed class Drift
{
    private readonly Dictionary<(int Input, int Position), Oddities> _places = [];

    public long Rows { get; set; }

    public bool IsEmpty => _places.Count == 0;

    /// <summary>The places with anything to note, in the order of the inputs.</summary>
    public IEnumerable<(int Input, int Position, Oddities Found)> Places =>
        _places.OrderBy(place => place.Key).Select(place => (place.Key.Input, place.Key.Position, place.Value));

    public static Drift Load(StateReader state)
    {
        var drift = new Drift { Rows = state.GetInt64("rows") };
        foreach (StateReader place in state.GetList("places", item => item))
        {
            drift._places.Add((place.GetInt32("input"), place.GetInt32("position")), Oddities.Load(place));
        }

        return drift;
    }

    public void Save(StateWriter state) => state.Add("rows", Rows)
        .AddList("places", Places, (item, place) => place.Found.Save(item.Add("input", place.Input).Add("position", place.Position)));

    public Oddities At(int input, int position)
    {
        if (!_places.TryGetValue((input, position), out Oddities? found))
        {
            _places[(input, position)] = found = new Oddities();
        }

        return found;
    }

    public void Merge(Drift other)
    {
        Rows += other.Rows;
        foreach (((int input, int position), Oddities found) in other._places)
        {
            At(input, position).Merge(found);
        }
    }
}

/// <summary>The rows in which one input is missing, far from its range, or an unknown category.</summary>
internal sealed class Oddities
{
    private const int MostExamples = 4;

    public long Missing { get; set; }

    public long Far { get; private set; }

    public double LowestFar { get; private set; } = double.PositiveInfinity;

    public double HighestFar { get; private set; } = double.NegativeInfinity;

    public long Unknown { get; private set; }

    /// <summary>The first few unknown categories in ordinal order.</summary>
    public List<string> Examples { get; } = [];

    public static Oddities Load(StateReader state)
    {
        var oddities = new Oddities
        {
            Missing = state.GetInt64("missing"),
            Far = state.GetInt64("far"),
            LowestFar = state.GetDouble("lowest"),
            HighestFar = state.GetDouble("highest"),
            Unknown = state.GetInt64("unknown"),
        };
        oddities.Examples.AddRange(state.GetTexts("examples"));
        return oddities;
    }

    public void Save(StateWriter state) => state.Add("missing", Missing)
        .Add("far", Far).Add("lowest", LowestFar).Add("highest", HighestFar)
        .Add("unknown", Unknown).Add("examples", Examples);

    public void AddFar(double value)
    {
        Far++;
        LowestFar = Math.Min(LowestFar, value);
        HighestFar = Math.Max(HighestFar, value);
    }

    public void AddUnknown(string category)
    {
        Unknown++;
        AddExample(category);
    }

    public void Merge(Oddities other)
    {
        Missing += other.Missing;
        Far += other.Far;
        Unknown += other.Unknown;
        LowestFar = Math.Min(LowestFar, other.LowestFar);
        HighestFar = Math.Max(HighestFar, other.HighestFar);
        other.Examples.ForEach(AddExample);
    }

    private void AddExample(string category)
    {
        if (~Examples.BinarySearch(category, StringComparer.Ordinal) is >= 0 and < MostExamples and int place)
        {
            Examples.Insert(place, category);
            if (Examples.Count > MostExamples)
            {
                Examples.RemoveAt(MostExamples);
            }
        }
    }
}
