using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Replaces each feature by the number of its bin, in one byte.</summary>
internal sealed class DenseBinner(string column, FeatureBins[] features) : Binner(column, features.Length, features)
{
    private const int FeaturesPerStep = 8;

    private byte[]? _binsOfBytes;
    private EdgeSearch?[]? _searches;

    public override string Name => "bin";

    public override bool IsSparse => false;

    public override double BinsPerRow => Features.Length;

    /// <summary>Chooses the bins of a range of a field's features, from the parts of a sample that has only those.</summary>
    public static FeatureBins[] Fit(Field field, Range range, NumericColumn[] parts, DistinctValues distinct, int maxBins, Cpu cpu)
    {
        (int offset, int width) = range.GetOffsetAndLength(field.Width);
        var features = new FeatureBins[width];
        NumericColumn sample = SampleShare.Stack(parts, Math.Max(1, width));

        // Reading several features at once saves passes over long rows, but takes room for each.
        cpu.ForRanges(features.Length, Math.Clamp(width / FeaturesPerStep, 1, FeaturesPerStep), (first, count) =>
        {
            using var positions = new Rented<double>(NumericColumn.CheckedSize(sample.RowCount, count));
            ReadPositions(sample, first, count, positions.Span);
            for (int i = 0; i < count; i++)
            {
                int position = offset + first + i;
                Span<double> values = positions.Span.Slice(i * sample.RowCount, sample.RowCount);
                features[first + i] = FeatureBins.Of(values, distinct.Of(position), field.Slots?[position].Categories?.Count, maxBins);
            }
        });
        return features;
    }

    public static DenseBinner Load(StateReader state) => new(state.GetText("column"), FeatureBins.ReadAll(state));

    public override int PositionOf(int feature) => feature;

    protected override void SaveState(StateWriter state) => FeatureBins.SaveAll(state.Add("column", Inputs[0].Name), Features);

    protected override void Map(StageRow row)
    {
        for (int i = 0; i < Features.Length; i++)
        {
            row.OutputVector(0)[i] = Features[i].BinOf(row.GetVector(0)[i]);
        }
    }

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        NumericColumn vectors = inputs.Numbers(0);
        byte[] bins = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(vectors.RowCount, vectors.Width));
        if (vectors.Storage == Storage.Bytes)
        {
            _binsOfBytes ??= BinsOfBytes();
            vectors.Read<byte>(0, bins);
            LookUp(bins, _binsOfBytes);
        }
        else
        {
            _searches ??= Array.ConvertAll(Features, feature => feature.Categories > 0 ? null : new EdgeSearch(feature.Edges));
            Search(vectors, _searches, bins);
        }

        return [NumericColumn.Of(bins, vectors.Width)];
    }

    /// <summary>Copies some positions of all vectors, position after position.</summary>
    [MethodImpl(Simd.Hot)]
    private static void ReadPositions(NumericColumn vectors, int first, int count, Span<double> positions)
    {
        Span<double> values = stackalloc double[count];
        for (int row = 0, rows = vectors.RowCount; row < rows; row++)
        {
            vectors.ReadPart(row, first, values);
            for (int i = 0; i < values.Length; i++)
            {
                positions[(i * rows) + row] = values[i];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private byte[] BinsOfBytes()
    {
        var table = new byte[NumericColumn.CheckedSize(Features.Length, 256)];
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = (byte)Features[i >> 8].BinOf(i & 255);
        }

        return table;
    }

    [MethodImpl(Simd.Hot)]
    private void LookUp(Span<byte> values, byte[] table)
    {
        for (int start = 0; start < values.Length; start += Features.Length)
        {
            Span<byte> row = values.Slice(start, Features.Length);
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = table[(i << 8) + row[i]];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Search(NumericColumn vectors, EdgeSearch?[] searches, byte[] bins)
    {
        int width = vectors.Width;
        using var buffer = new Rented<double>(vectors.BlockRows * width);
        for (int first = 0; first < vectors.RowCount; first += vectors.BlockRows)
        {
            ReadOnlySpan<double> block = vectors.View(first, Math.Min(vectors.BlockRows, vectors.RowCount - first), buffer.Span);
            Span<byte> found = bins.AsSpan(first * width, block.Length);
            for (int feature = 0; feature < width; feature++)
            {
                if (searches[feature] is { } search)
                {
                    search.Find(block[feature..], width, found[feature..]);
                    continue;
                }

                for (int at = feature; at < block.Length; at += width)
                {
                    found[at] = (byte)Features[feature].BinOf(block[at]);
                }
            }
        }
    }
}
