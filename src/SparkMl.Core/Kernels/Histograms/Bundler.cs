using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>What a code of a bundle says: one feature's bin, and what it said before that feature joined.</summary>
internal sealed record CodeMeaning(int Feature, byte Bin, CodeMeaning? Rest);

/// <summary>Puts features into columns of bytes, several to a column as long as their bins occur in at most 256 combinations.</summary>
/// <param name="columns">Room for the columns, one after the other.</param>
/// <param name="rowCount">The length of each.</param>
internal sealed class Bundler(byte[] columns, int rowCount)
{
    public const int Codes = byte.MaxValue + 1;

    // A feature is offered to so many of the latest bundles.
    private const int MostTries = 4;

    private readonly List<int[]> _rowsOfCodes = [];

    // For each code and bin, how many of a feature's rows have both; or which code they get. And those that any row has.
    private readonly int[] _ofPairs = new int[Codes * Codes];
    private readonly List<int> _pairs = [];

    /// <summary>For each bundle, the meaning of each code. A feature that it does not name has its commonest bin.</summary>
    public List<CodeMeaning?[]> Meanings { get; } = [];

    /// <summary>Adds a feature, and returns its bundle; or -1 if there is no room for another.</summary>
    /// <param name="feature">Its number.</param>
    /// <param name="rows">The rows that are not in its commonest bin. If there are fewer than bins, all rows have one.</param>
    /// <param name="bins">Their bins. They may lie in the room for a column that is not yet in use.</param>
    public int Add(int feature, ReadOnlySpan<int> rows, ReadOnlySpan<byte> bins)
    {
        for (int bundle = Meanings.Count - 1; bundle >= Math.Max(0, Meanings.Count - MostTries); bundle--)
        {
            if (TryJoin(bundle, feature, rows, bins))
            {
                return bundle;
            }
        }

        if ((Meanings.Count + 1L) * rowCount > columns.Length)
        {
            return -1;
        }

        Start(feature, rows, bins);
        return Meanings.Count - 1;
    }

    private Span<byte> ColumnOf(int bundle) => columns.AsSpan(bundle * rowCount, rowCount);

    // On its own, a feature with all rows has its bins for codes.
    private void Start(int feature, ReadOnlySpan<int> rows, ReadOnlySpan<byte> bins)
    {
        int bundle = Meanings.Count;
        Meanings.Add(new CodeMeaning?[Codes]);
        _rowsOfCodes.Add(new int[Codes]);
        if (rows.Length == bins.Length)
        {
            ColumnOf(bundle).Clear();
            _rowsOfCodes[bundle][0] = rowCount;
            TryJoin(bundle, feature, rows, bins);
            return;
        }

        bins.CopyTo(ColumnOf(bundle));
        Count(ColumnOf(bundle), _rowsOfCodes[bundle]);
        for (int code = 0; code < Codes; code++)
        {
            Meanings[bundle][code] = _rowsOfCodes[bundle][code] > 0 ? new CodeMeaning(feature, (byte)code, null) : null;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Count(ReadOnlySpan<byte> codes, int[] counts)
    {
        foreach (byte code in codes)
        {
            counts[code]++;
        }
    }

    private bool TryJoin(int bundle, int feature, ReadOnlySpan<int> rows, ReadOnlySpan<byte> bins)
    {
        bool fits = CountPairs(ColumnOf(bundle), rows, bins) && TryNumberPairs(bundle, feature);
        if (fits)
        {
            Recode(ColumnOf(bundle), rows, bins);
        }

        _pairs.ForEach(pair => _ofPairs[pair] = 0);
        _pairs.Clear();
        return fits;
    }

    /// <returns>False as soon as they are too many.</returns>
    [MethodImpl(Simd.Hot)]
    private bool CountPairs(ReadOnlySpan<byte> codes, ReadOnlySpan<int> rows, ReadOnlySpan<byte> bins)
    {
        int[] counts = _ofPairs;
        for (int i = 0; i < bins.Length; i++)
        {
            int pair = (codes[rows.IsEmpty ? i : rows[i]] * Codes) + bins[i];
            if (counts[pair]++ == 0)
            {
                _pairs.Add(pair);
                if (_pairs.Count > Codes)
                {
                    return false;
                }
            }
        }

        return true;
    }

    // Each pair takes a code that no row is left with.
    private bool TryNumberPairs(int bundle, int feature)
    {
        int[] left = [.. _rowsOfCodes[bundle]];
        _pairs.ForEach(pair => left[pair / Codes] -= _ofPairs[pair]);
        if (left.AsSpan().Count(0) < _pairs.Count)
        {
            return false;
        }

        CodeMeaning?[] before = Meanings[bundle];
        Meanings[bundle] = [.. before.Select((meaning, code) => left[code] > 0 ? meaning : null)];
        foreach (int pair in _pairs)
        {
            int code = Array.IndexOf(left, 0);
            left[code] = _ofPairs[pair];
            _ofPairs[pair] = code;
            Meanings[bundle][code] = new CodeMeaning(feature, (byte)pair, before[pair / Codes]);
        }

        _rowsOfCodes[bundle] = left;
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Recode(Span<byte> codes, ReadOnlySpan<int> rows, ReadOnlySpan<byte> bins)
    {
        int[] newCodes = _ofPairs;
        for (int i = 0; i < bins.Length; i++)
        {
            ref byte code = ref codes[rows.IsEmpty ? i : rows[i]];
            code = (byte)newCodes[(code * Codes) + bins[i]];
        }
    }
}
