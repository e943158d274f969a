using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>The distinct values of dense rows, with room for every feature.</summary>
/// <remarks>Whole numbers from 0 to 255, which most such features hold, take a bit each. Only the others are hashed.</remarks>
internal sealed class ValueTable(int features)
{
    /// <summary>A feature with more values than this, bytes aside, has many.</summary>
    public const int MostOthers = 256;

    private readonly long[] _bytes = new long[NumericColumn.CheckedSize(features, BinSet.Words)];
    private readonly ValueSet[] _others = new ValueSet[features];

    public static ValueTable Read(StateReader state)
    {
        int[] counts = state.GetArray<int>("counts");
        ReadOnlySpan<long> values = state.GetArray<long>("others");
        var distinct = new ValueTable(counts.Length);
        state.GetArray<long>("bytes", distinct._bytes.Length).CopyTo(distinct._bytes, 0);
        for (int feature = 0; feature < counts.Length; feature++)
        {
            distinct._others[feature].AddAll(values[..counts[feature]]);
            values = values[counts[feature]..];
        }

        return distinct;
    }

    /// <summary>Whether some distinct values are too many to keep.</summary>
    public static bool AreMany(ReadOnlySpan<double> values)
    {
        int others = values.Length;
        for (int i = 0; i < values.Length && others > MostOthers; i++)
        {
            others -= CategoryList.IsIndex(values[i], byte.MaxValue + 1) ? 1 : 0;
        }

        return others > MostOthers;
    }

    /// <summary>A feature's values in ascending order, or null if it has many.</summary>
    [MethodImpl(Simd.Hot)]
    public double[]? Of(int feature)
    {
        if (_others[feature].IsFull)
        {
            return null;
        }

        List<double> values = [];
        BinSet bytes = MemoryMarshal.Cast<long, BinSet>(_bytes)[feature];
        for (int value = 0; value <= byte.MaxValue; value++)
        {
            if (bytes.Contains(value))
            {
                values.Add(value);
            }
        }

        if (_others[feature].Count > 0)
        {
            values.AddRange(_others[feature].Members.Select(BitConverter.Int64BitsToDouble));
            values.Sort();
        }

        return [.. values];
    }

    /// <param name="vectors">The rows.</param>
    /// <param name="hasMany">Marks the features that are full in any table that this will be merged with, and so need no look.</param>
    public void Add(NumericColumn vectors, bool[] hasMany)
    {
        if (vectors.Storage == Storage.Bytes)
        {
            AddBytes(vectors);
        }
        else
        {
            AddNumbers(vectors, hasMany);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Merge(ValueTable other)
    {
        for (int i = 0; i < _bytes.Length; i++)
        {
            _bytes[i] |= other._bytes[i];
        }

        for (int feature = 0; feature < _others.Length; feature++)
        {
            _others[feature].AddAll(other._others[feature].Slots);
        }
    }

    public void Save(StateWriter state) => state
        .AddArray<long>("bytes", _bytes)
        .AddArray<int>("counts", Array.ConvertAll(_others, set => set.Count))
        .AddArray<long>("others", _others.SelectMany(set => set.Members).ToArray());

    [MethodImpl(Simd.Hot)]
    private void AddBytes(NumericColumn vectors)
    {
        var buffer = new byte[vectors.Width];
        byte[] first = vectors.RowCount > 0 ? [.. vectors.View<byte>(0, 1, buffer)] : [];
        for (int feature = 0; feature < first.Length; feature++)
        {
            AddByte(feature, first[feature]);
        }

        for (int row = 1; row < vectors.RowCount; row++)
        {
            ReadOnlySpan<byte> values = vectors.View<byte>(row, 1, buffer);
            for (int start = 0; start < values.Length; start += ByteDifferences.Step)
            {
                for (ulong rest = ByteDifferences.Mask(values, first, start); rest != 0; rest &= rest - 1)
                {
                    int feature = start + BitOperations.TrailingZeroCount(rest);
                    AddByte(feature, values[feature]);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void AddByte(int feature, byte value) => _bytes[(feature * BinSet.Words) + (value >> 6)] |= 1L << value;

    [MethodImpl(Simd.Hot)]
    private void AddNumbers(NumericColumn vectors, bool[] hasMany)
    {
        int width = vectors.Width;
        using var buffer = new Rented<double>(vectors.BlockRows * width);
        for (int first = 0; first < vectors.RowCount && hasMany.Contains(false); first += vectors.BlockRows)
        {
            ReadOnlySpan<double> block = vectors.View(first, Math.Min(vectors.BlockRows, vectors.RowCount - first), buffer.Span);
            for (int feature = 0; feature < width; feature++)
            {
                if (hasMany[feature])
                {
                    continue;
                }

                ref ValueSet others = ref _others[feature];
                for (int at = feature; at < block.Length && !others.IsFull; at += width)
                {
                    byte whole = (byte)double.ConvertToIntegerNative<int>(block[at]);
                    if (whole == block[at])
                    {
                        AddByte(feature, whole);
                    }
                    else if (!double.IsNaN(block[at]))
                    {
                        others.Add(BitConverter.DoubleToInt64Bits(block[at]));
                    }
                }

                if (others.IsFull)
                {
                    hasMany[feature] = true;
                }
            }
        }
    }

    /// <summary>The bits of some numbers, in a hash table where 0 is a free slot and no member.</summary>
    private struct ValueSet
    {
        private const int FirstSlots = 16;
        private const long Scramble = unchecked((long)0x9E3779B97F4A7C15);

        public long[]? Slots { get; private set; }

        public int Count { get; private set; }

        public readonly bool IsFull => Count > MostOthers;

        public readonly IEnumerable<long> Members => Slots?.Where(bits => bits != 0) ?? [];

        [MethodImpl(Simd.Hot)]
        public void AddAll(ReadOnlySpan<long> values)
        {
            for (int i = 0; i < values.Length && !IsFull; i++)
            {
                Add(values[i]);
            }
        }

        [MethodImpl(Simd.Inline)]
        public void Add(long bits)
        {
            Slots ??= new long[FirstSlots];
            long[] slots = Slots;
            int mask = slots.Length - 1;
            int slot = (int)((bits * Scramble) >>> 54) & mask;
            while (slots[slot] != bits && slots[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            if (slots[slot] != bits)
            {
                slots[slot] = bits;
                Count++;
                MakeRoom();
            }
        }

        [MethodImpl(Simd.Hot)]
        private void MakeRoom()
        {
            long[] slots = Slots!;
            if (2 * Count > slots.Length)
            {
                this = new ValueSet { Slots = new long[8 * slots.Length] };
                AddAll(slots);
            }
        }
    }
}
