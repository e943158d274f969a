using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>A split of categories.</summary>
/// <param name="GoesLeft">A bit for each category.</param>
/// <param name="Categories">How many there are.</param>
/// <param name="MissingGoesRight">The side of any other value.</param>
[Experimental(Experiments.LowLevel)]
public readonly record struct SetSplit(ReadOnlyMemory<long> GoesLeft, int Categories, bool MissingGoesRight);

/// <summary>Codes a category by a bit for each split. One look-up answers 28 splits, however many categories there are.</summary>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class SetCoder : FeatureCoder
{
    // The eighth bit is the sign, which would turn the comparison round.
    private const int SplitsPerColumn = 7;
    private const int SplitsPerTable = SplitsPerColumn * sizeof(uint);

    // Each has a word for every category, and a last one for any other value. A bit is set if that goes right.
    private readonly uint[][] _tables;

    /// <summary>A coder for some splits of one feature.</summary>
    /// <param name="feature">Its position in a row.</param>
    /// <param name="firstColumn">Where its codes go.</param>
    /// <param name="splits">The splits.</param>
    public SetCoder(int feature, int firstColumn, ReadOnlySpan<SetSplit> splits)
        : base(feature, firstColumn, sizeof(uint) * ((splits.Length + SplitsPerTable - 1) / SplitsPerTable))
    {
        _tables = new uint[Columns / sizeof(uint)][];
        for (int table = 0; table < _tables.Length; table++)
        {
            _tables[table] = Tabulate(splits[(table * SplitsPerTable)..Math.Min((table + 1) * SplitsPerTable, splits.Length)]);
        }
    }

    /// <summary>The test of the split at a position among its own.</summary>
    [MethodImpl(Simd.Inline)]
    public CodeTest TestOf(int split) => new(FirstColumn + (split / SplitsPerColumn), (sbyte)(1 << (split % SplitsPerColumn)), Limit: 0);

    [MethodImpl(Simd.Hot)]
    private protected override void Code<T>(T* values, nint step, nint rowCount, sbyte* codes)
    {
        uint* categories = stackalloc uint[BlockRows];
        uint* words = stackalloc uint[BlockRows];
        for (nint row = 0; row < rowCount; row++)
        {
            double value = Widen(values[row * step]);
            int category = double.ConvertToIntegerNative<int>(value);
            categories[row] = category == value ? (uint)category : uint.MaxValue;
        }

        foreach (uint[] table in _tables)
        {
            LookUp(table, categories, words);
            Unzip(words, (byte*)codes);
            codes += sizeof(uint) * BlockRows;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static uint[] Tabulate(ReadOnlySpan<SetSplit> splits)
    {
        int categories = 0;
        foreach (SetSplit split in splits)
        {
            categories = Math.Max(categories, split.Categories);
        }

        var table = new uint[categories + 1];
        for (int i = 0; i < splits.Length; i++)
        {
            int bit = i + (i / SplitsPerColumn);
            int known = splits[i].Categories;
            ReadOnlySpan<long> goesLeft = splits[i].GoesLeft.Span;
            uint ofMissing = splits[i].MissingGoesRight ? 1U : 0;
            for (int category = 0; category < table.Length; category++)
            {
                table[category] |= (category < known ? (uint)(~goesLeft[category >> 6] >> category) & 1 : ofMissing) << bit;
            }
        }

        return table;
    }

    [MethodImpl(Simd.Hot)]
    private static void LookUp(uint[] table, uint* categories, uint* words)
    {
        var last = new Vector<uint>((uint)table.Length - 1);
        for (nint row = 0; row < BlockRows; row += Vector<uint>.Count)
        {
            Vector.Min(Vector.Load(categories + row), last).Store(words + row);
        }

        fixed (uint* sides = table)
        {
            for (uint* four = words; four < words + BlockRows; four += 4)
            {
                four[0] = sides[four[0]];
                four[1] = sides[four[1]];
                four[2] = sides[four[2]];
                four[3] = sides[four[3]];
            }
        }
    }

    // Each byte of the words becomes a column.
    [MethodImpl(Simd.Hot)]
    private static void Unzip(uint* words, byte* columns)
    {
        for (nint row = 0; row < BlockRows; row += Vector<byte>.Count)
        {
            var four = (Vector<uint>*)(words + row);
            byte* low = columns + row;
            Unzip(Vector.Narrow(four[0], four[1]), Vector.Narrow(four[2], four[3]), low);
            Unzip(Vector.Narrow(four[0] >> 16, four[1] >> 16), Vector.Narrow(four[2] >> 16, four[3] >> 16), low + (2 * BlockRows));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Unzip(Vector<ushort> first, Vector<ushort> second, byte* columns)
    {
        Vector.Narrow(first, second).Store(columns);
        Vector.Narrow(first >> 8, second >> 8).Store(columns + BlockRows);
    }
}
