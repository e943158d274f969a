using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A classifier's distinct labels in ascending order: all numbers, or all text in ordinal order.</summary>
public sealed class ClassList
{
    private readonly double[]? _numbers;
    private readonly string[] _names;
    private readonly Dictionary<string, int>? _byForm;

    /// <summary>Lists the distinct values among numeric labels.</summary>
    public ClassList(IEnumerable<double> labels)
    {
        // Adding zero turns -0 into 0.
        _numbers = [.. labels.Select(label => label + 0.0).Distinct().Order()];
        _names = Array.ConvertAll(_numbers, Display.Number);
    }

    /// <summary>Lists the distinct values among text labels.</summary>
    public ClassList(IEnumerable<string> labels) => _names = [.. labels.Distinct().Order(StringComparer.Ordinal)];

    private ClassList(IEnumerable<IGrouping<string, string>> forms)
        : this(forms.Select(UnicodeForm.Preferred)) =>
        _byForm = _names.Index().ToDictionary(label => label.Item, label => label.Index, UnicodeForm.Comparer);

    /// <summary>The number of classes.</summary>
    public int Count => _names.Length;

    /// <summary>The labels as text.</summary>
    public IReadOnlyList<string> Names => _names;

    /// <summary>The labels as numbers, or null if they are text.</summary>
    public IReadOnlyList<double>? Numbers => _numbers;

    /// <summary>Whether a label in another Unicode form is the same class, as it is to models since format 2.</summary>
    public bool MatchesForms => _byForm is not null;

    /// <summary>The position of a numeric label, or -1.</summary>
    [MethodImpl(Simd.Hot)]
    public int IndexOf(double label) =>
        _numbers is null ? IndexOf(Display.Number(label)) : Math.Max(-1, VectorOps.BinarySearch(_numbers, label));

    /// <summary>The position of a label given as text, or -1.</summary>
    public int IndexOf(string label)
    {
        int position = _numbers is null ? Array.BinarySearch(_names, label, StringComparer.Ordinal) : Array.IndexOf(_names, label);
        return position >= 0 ? position : _byForm?.GetValueOrDefault(label, -1) ?? -1;
    }

    /// <summary>Lists text labels, of which those that differ only in Unicode form are one.</summary>
    public static ClassList InAnyForm(IEnumerable<string> labels) => new(labels.Distinct().GroupBy(label => label, UnicodeForm.Comparer));
}
