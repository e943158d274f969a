using System.Runtime.InteropServices;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The range and the missing share of each input that a model was fitted on.</summary>
internal sealed class InputRanges
{
    private const double RareShare = 0.2;

    private readonly long _rows;
    private readonly string[] _names;
    private readonly int[] _starts;
    private readonly ColumnExtent[] _extents;
    private readonly Dictionary<string, int> _places = [];

    // A position that was nearly always 0, as a pixel at the border is, has not shown its own range. It gets that of all such.
    private readonly ColumnExtent _rarelySet = ColumnExtent.Empty;

    /// <param name="rows">The number of training rows.</param>
    /// <param name="names">The columns.</param>
    /// <param name="starts">Where each one's extents start, and at last where they end.</param>
    /// <param name="extents">What was seen.</param>
    public InputRanges(long rows, string[] names, int[] starts, ColumnExtent[] extents)
    {
        _rows = rows;
        _names = names;
        _starts = starts;
        _extents = extents;
        if (rows <= 0 || starts.Length != names.Length + 1 || starts[0] != 0 || starts[^1] != extents.Length)
        {
            throw new ArgumentException("The ranges do not fit the inputs.");
        }

        for (int i = 0; i < names.Length; i++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(starts[i], starts[i + 1]);
            _places.Add(names[i], i);
        }

        foreach (ColumnExtent extent in extents)
        {
            if (IsRarelySet(extent))
            {
                _rarelySet.Add(extent.Low, extent.High, 0, 0);
            }
        }
    }

    public static InputRanges Load(StateReader state) => new(
        state.GetInt64("rows"),
        state.GetTexts("columns"),
        state.GetArray<int>("starts"),
        MemoryMarshal.Cast<double, ColumnExtent>(state.GetArray<double>("extents")).ToArray());

    public void Save(StateWriter state) => state.Add("rows", _rows)
        .Add("columns", _names)
        .AddArray<int>("starts", _starts)
        .AddArray<double>("extents", MemoryMarshal.Cast<ColumnExtent, double>(_extents).ToArray());

    /// <summary>The ranges of these rows and of further ones together. They stay as they are unless those have the same columns.</summary>
    public InputRanges With(InputRanges? further)
    {
        if (further is null || !_names.SequenceEqual(further._names) || !_starts.SequenceEqual(further._starts))
        {
            return this;
        }

        ColumnExtent[] extents = [.. _extents];
        for (int i = 0; i < extents.Length; i++)
        {
            ColumnExtent other = further._extents[i];
            extents[i].Add(other.Low, other.High, other.Missing, other.NonZero);
        }

        return new InputRanges(_rows + further._rows, _names, _starts, extents);
    }

    /// <summary>An input's ranges, or null if they are not known.</summary>
    /// <param name="input">The input.</param>
    /// <param name="toCompare">Whether to widen those that too few values stand behind.</param>
    public InputRange[]? Of(Field input, bool toCompare)
    {
        if (!_places.TryGetValue(input.Name, out int place) || _starts[place + 1] - _starts[place] != ColumnExtents.CountFor(input.Width))
        {
            return null;
        }

        var ranges = new InputRange[ColumnExtents.CountFor(input.Width)];
        for (int i = 0; i < ranges.Length; i++)
        {
            ColumnExtent own = _extents[_starts[place] + i];
            ColumnExtent bounds = toCompare && IsRarelySet(own) ? _rarelySet : own;
            double missingShare = Math.Min(1, own.Missing / _rows);
            ranges[i] = bounds.Low <= bounds.High ? new(bounds.Low, bounds.High, missingShare) : new(double.NaN, double.NaN, missingShare);
        }

        return ranges;
    }

    private bool IsRarelySet(ColumnExtent extent) =>
        extent.Low <= 0 && extent.High >= 0 && extent.NonZero < Math.Min(ColumnExtents.MostCounted, RareShare * _rows);
}
