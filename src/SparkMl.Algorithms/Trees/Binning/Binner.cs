using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Replaces the values of a vector by their bins. Trees are grown on these, and number their features as it does.</summary>
internal abstract class Binner(string column, int width, FeatureBins[] features)
    : RowTransformer([Field.Vector(column, width)], [Field.Vector(column, features.Length)])
{
    public FeatureBins[] Features => features;

    /// <summary>Each feature's number of bins, with that of missing values.</summary>
    public int[] BinCounts { get; } = Array.ConvertAll(features, feature => feature.Missing + 1);

    public byte[] Commonest { get; } = Array.ConvertAll(features, feature => (byte)feature.Commonest);

    /// <summary>Whether each feature is split by sets. A search of a million features reads this faster than their own bins.</summary>
    public bool[] HasCategories { get; } = Array.ConvertAll(features, feature => feature.Categories > 0);

    public bool AnyHasManyCategories { get; } = Array.Exists(features, feature => feature.HasManyCategories);

    /// <summary>Whether so many values lie in their feature's commonest bin that lists of the others are faster to sum.</summary>
    public bool IsWorthListing { get; } =
        features.Sum(feature => (double)feature.RareShare) <= 0.6 * features.Count(feature => feature.RareShare > 0);

    /// <summary>Whether it gives sparse rows, for <see cref="SparseBins" />.</summary>
    public abstract bool IsSparse { get; }

    /// <summary>About how many bins it gives for a row.</summary>
    public abstract double BinsPerRow { get; }

    /// <summary>About how much memory a shard takes for those.</summary>
    public double BytesPerRow => BinsPerRow * (IsSparse ? SparseBins.BytesPerBin : 1);

    [MethodImpl(Simd.Inline)]
    public bool HasManyCategories(int feature) => HasCategories[feature] && features[feature].HasManyCategories;

    /// <summary>Where one of its features stands in the original vector.</summary>
    public abstract int PositionOf(int feature);

    /// <summary>How one of its features is derived from the categories at that position, or null if it is the value itself.</summary>
    public virtual CategoryLevels? DerivedAt(int feature) => null;

    /// <summary>The bins of a partition that holds only the vector.</summary>
    public NumericColumn BinsOf(Partition vectors, Cpu cpu) => (NumericColumn)Map(vectors, cpu)[0];
}
