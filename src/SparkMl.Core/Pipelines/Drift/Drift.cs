using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What an <see cref="InputWatch" /> found in some rows. It merges in any order.</summary>
internal sealed class Drift : IFindings
{
    // By input, then by position. Lists of classes need no compiling, which a short process would feel.
    private readonly List<List<Anomalies?>> _places = [];

    public long Rows { get; set; }

    public bool IsEmpty => _places.Count == 0;

    /// <summary>The places with anything to note, in the order of the inputs.</summary>
    public IEnumerable<Anomalies> Places => _places.SelectMany(positions => positions).OfType<Anomalies>();

    public static Drift Load(StateReader state)
    {
        var drift = new Drift { Rows = state.GetInt64("rows") };
        foreach (Anomalies found in state.GetList("places", Anomalies.Load))
        {
            drift.At(found.Input, found.Position).Merge(found);
        }

        return drift;
    }

    public void Save(StateWriter state) => state.Add("rows", Rows).AddList("places", Places, (item, found) => found.Save(item));

    public Anomalies At(int input, int position)
    {
        while (_places.Count <= input)
        {
            _places.Add([]);
        }

        List<Anomalies?> positions = _places[input];
        while (positions.Count <= position)
        {
            positions.Add(null);
        }

        positions[position] ??= new Anomalies(input, position);
        return positions[position]!;
    }

    void IFindings.Merge(IFindings other) => Merge((Drift)other);

    public void Merge(Drift other)
    {
        Rows += other.Rows;
        foreach (Anomalies found in other.Places)
        {
            At(found.Input, found.Position).Merge(found);
        }
    }
}

/// <summary>The rows in which one input is missing, far from its range, or an unknown category.</summary>
internal sealed class Anomalies(int input, int position)
{
    private const int MostExamples = 4;

    public int Input => input;

    public int Position => position;

    public long Missing { get; set; }

    public long Far { get; private set; }

    public double LowestFar { get; private set; } = double.PositiveInfinity;

    public double HighestFar { get; private set; } = double.NegativeInfinity;

    public long Unknown { get; private set; }

    /// <summary>The first few unknown categories in ordinal order.</summary>
    public List<string> Examples { get; } = [];

    public static Anomalies Load(StateReader state)
    {
        var anomalies = new Anomalies(state.GetInt32("input"), state.GetInt32("position"))
        {
            Missing = state.GetInt64("missing"),
            Far = state.GetInt64("far"),
            LowestFar = state.GetDouble("lowest"),
            HighestFar = state.GetDouble("highest"),
            Unknown = state.GetInt64("unknown"),
        };
        anomalies.Examples.AddRange(state.GetTexts("examples"));
        return anomalies;
    }

    public void Save(StateWriter state) => state.Add("input", input).Add("position", position).Add("missing", Missing)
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

    public void Merge(Anomalies other)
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
        int place = ~Examples.BinarySearch(category, StringComparer.Ordinal);
        if (place is >= 0 and < MostExamples)
        {
            Examples.Insert(place, category);
            if (Examples.Count > MostExamples)
            {
                Examples.RemoveAt(MostExamples);
            }
        }
    }
}
