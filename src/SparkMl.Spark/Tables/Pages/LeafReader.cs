using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace SparkMl.Spark;

/// <summary>What Parquet's schema says of a leaf.</summary>
/// <param name="Type">How its values are stored.</param>
/// <param name="PresentLevel">The definition level of a place that has a value.</param>
/// <param name="MostRepetitions">How many lists it lies in.</param>
internal sealed record LeafShape(PhysicalType Type, int PresentLevel, int MostRepetitions)
{
    public bool IsNumeric => Type is PhysicalType.Int32 or PhysicalType.Int64 or PhysicalType.Float or PhysicalType.Double;

    public static LeafShape Of(ColumnDescriptor leaf) => new(leaf.PhysicalType, leaf.MaxDefinitionLevel, leaf.MaxRepetitionLevel);
}

/// <summary>Decodes the pages of a chunk, a batch at a time that stays in the cache until it is stored.</summary>
/// <remarks>A page leaves nulls out. Two levels for each place tell if it has a value, and if it starts a row.</remarks>
/// <param name="pages">The pages, from the chunk's start.</param>
/// <param name="leaf">Its leaf.</param>
internal sealed class LeafReader<T>(PageReader pages, LeafShape leaf) : IDisposable
    where T : unmanaged
{
    public const int Batch = 1 << 11;

    private readonly Rented<int> _definitions = new(Batch);
    private readonly Rented<int> _repetitions = new(Batch);
    private readonly Rented<int> _positions = new(Batch);
    private Rented<T>? _dictionary;
    private RunReader? _definitionRuns;
    private RunReader? _repetitionRuns;
    private RunReader? _positionRuns;
    private ArraySegment<byte> _plain;
    private int _left;

    /// <summary>For values of no fixed size, turns the dictionary into a code for each entry. All pages must then refer to it.</summary>
    public Func<Page, T[]>? Encode { get; init; }

    /// <summary>For integers that are narrower than the 32 bits in which they are stored, the values that they may have.</summary>
    public (int Least, int Greatest)? Limits { get; init; }

    /// <summary>Whether no place is left in the page.</summary>
    public bool IsBetweenPages => _left == 0;

    /// <summary>For each place of a batch in a list, 0 if it starts a row.</summary>
    public ReadOnlySpan<int> Repetitions => _repetitions.Span;

    /// <summary>For each place of a batch with nulls, the leaf's present level unless it is one.</summary>
    public ReadOnlySpan<int> Definitions => _definitions.Span;

    /// <summary>Goes on by as many places as there is room for, or less, and returns how many those are.</summary>
    /// <param name="values">Gets their values, without gaps.</param>
    /// <param name="present">How many values they have.</param>
    [MethodImpl(Simd.Hot)]
    public int Read(Span<T> values, out int present)
    {
        while (_left == 0)
        {
            Enter(pages.Next(leaf));
        }

        int places = Math.Min(Math.Min(values.Length, Batch), _left);
        _left -= places;
        _repetitionRuns?.Read(_repetitions.Span[..places], leaf.MostRepetitions);
        present = places;
        if (_definitionRuns?.TrySkip(leaf.PresentLevel, places) == false)
        {
            _definitionRuns.Read(_definitions.Span[..places], leaf.PresentLevel);
            present = _definitions.Span[..places].Count(leaf.PresentLevel);
        }

        if (_positionRuns is null)
        {
            TakePlain(values[..present]);
        }
        else
        {
            _positionRuns.LookUp<T>(_dictionary!.Value.Span, values[..present], _positions.Span);
        }

        return places;
    }

    public void Dispose()
    {
        _definitions.Dispose();
        _repetitions.Dispose();
        _positions.Dispose();
        _dictionary?.Dispose();
    }

    private static RunReader? Levels(ArraySegment<byte> runs, int highest) =>
        highest == 0 ? null : new RunReader(runs, BitOperations.Log2((uint)highest) + 1);

    [MethodImpl(Simd.Inline)]
    private void TakePlain(Span<T> values)
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (bytes.Length > _plain.Count || (Encode is not null && !values.IsEmpty))
        {
            throw PageReader.Unexpected();
        }

        _plain.AsSpan(0, bytes.Length).CopyTo(bytes);
        _plain = _plain.Slice(bytes.Length);
        RequireWithinLimits(values);
    }

    [MethodImpl(Simd.Inline)]
    private void RequireWithinLimits(ReadOnlySpan<T> values)
    {
        if (Limits is (int least, int greatest) && MemoryMarshal.Cast<T, int>(values).ContainsAnyExceptInRange(least, greatest))
        {
            throw PageReader.Unexpected();
        }
    }

    private void Enter(Page page)
    {
        if (page.IsDictionary)
        {
            ReadOnlySpan<T> entries = Encode is null ? MemoryMarshal.Cast<byte, T>(page.Values.AsSpan()) : Encode(page);
            _dictionary = _dictionary is null && entries.Length == page.Count ? new Rented<T>(page.Count) : throw PageReader.Unexpected();
            entries.CopyTo(_dictionary.Value.Span);
            RequireWithinLimits(entries);
            return;
        }

        bool hasPositions = page.IsCoded && _dictionary is not null && page.Values.Count > 0;
        _left = page.Count;
        _plain = page.IsCoded ? ArraySegment<byte>.Empty : page.Values;
        _repetitionRuns = Levels(page.Repetitions, leaf.MostRepetitions);
        _definitionRuns = Levels(page.Definitions, leaf.PresentLevel);
        _positionRuns = hasPositions ? new RunReader(page.Values[1..], width: page.Values[0]) : null;
    }
}
