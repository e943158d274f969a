using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>The categories that a split sends left, a bit for each. Sets with the same bits are equal.</summary>
internal sealed class CategorySet : IEquatable<CategorySet>
{
    private readonly int _hash;

    public CategorySet(ReadOnlySpan<bool> goesLeft)
    {
        Count = goesLeft.Length;
        Words = new long[(Count + 63) / 64];
        for (int category = 0; category < goesLeft.Length; category++)
        {
            Words[category >> 6] |= (goesLeft[category] ? 1L : 0) << category;
        }

        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(Words.AsSpan()));
        _hash = hash.ToHashCode();
    }

    /// <summary>How many categories have a side.</summary>
    public int Count { get; }

    public long[] Words { get; }

    public bool Equals(CategorySet? other) =>
        ReferenceEquals(this, other) || (other?.Count == Count && Words.AsSpan().SequenceEqual(other.Words));

    public override bool Equals(object? obj) => Equals(obj as CategorySet);

    public override int GetHashCode() => _hash;
}
