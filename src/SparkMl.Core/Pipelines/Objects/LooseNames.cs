using System.Text;
using SparkMl.Expressions;

namespace SparkMl;

/// <summary>Matches names in code with names in data, such as <c>DayOfWeek</c> with <c>day_of_week</c>.</summary>
internal sealed class LooseNames
{
    private const int Ambiguous = -1;

    private readonly string[] _names;
    private readonly Dictionary<string, int> _exact = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> _anyCase = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> _joined = new(StringComparer.OrdinalIgnoreCase);

    public LooseNames(IEnumerable<string> names)
    {
        _names = [.. names];
        foreach ((int index, string name) in _names.Index())
        {
            Add(_exact, name, index);
            Add(_anyCase, name, index);
            Add(_joined, Joined(name), index);
        }
    }

    public string this[int index] => _names[index];

    /// <summary>Finds a name exactly, or else ignoring case, or else separators too. -1 if none or several match.</summary>
    public int IndexOf(string name) =>
        _exact.TryGetValue(name, out int index) || _anyCase.TryGetValue(name, out index) || _joined.TryGetValue(Joined(name), out index)
            ? index
            : -1;

    /// <summary>A sentence, after a space, that helps with a name which was not found.</summary>
    public string Hint(string name)
    {
        string[] alike = Array.FindAll(_names, other => Joined(other).Equals(Joined(name), StringComparison.OrdinalIgnoreCase));
        if (alike.Length > 1)
        {
            return $" It could be any of {Display.List(alike)}.";
        }

        return Likeness.Nearest(name, _names) is { } nearest ? $" The nearest name is {Display.Quote(nearest)}." : "";
    }

    private static void Add(Dictionary<string, int> places, string name, int index) =>
        places[name] = places.ContainsKey(name) ? Ambiguous : index;

    // Before a digit, a point or a hyphen may be part of a number, as in the classes -1 and 1.
    private static string Joined(string name)
    {
        var joined = new StringBuilder(name.Length);
        for (int i = 0; i < name.Length; i++)
        {
            bool beginsNumber = i + 1 < name.Length && char.IsAsciiDigit(name[i + 1]);
            if (name[i] is not ('_' or ' ') && (name[i] is not ('.' or '-') || beginsNumber))
            {
                joined.Append(name[i]);
            }
        }

        return joined.ToString();
    }
}
