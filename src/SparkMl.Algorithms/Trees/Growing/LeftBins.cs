using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Gives every bin of a feature a side, from the order of those that a node has rows in and how many of them go left.</summary>
/// <remarks>Of values that the node never saw, a quantity goes to the nearer side, a category or a missing value to the heavier.</remarks>
internal static class LeftBins
{
    [MethodImpl(Simd.Inline)]
    public static BinSet OfQuantity(int missing, ReadOnlySpan<int> order, int length, bool leftIsHeavier)
    {
        int last = order[length - 1];
        int next = order[length];
        var left = BinSet.Below(last == missing ? 0 : next == missing ? next : (last + next + 1) / 2);
        if (order[0] == missing || (order[^1] != missing && leftIsHeavier))
        {
            left.Add(missing);
        }

        return left;
    }

    [MethodImpl(Simd.Hot)]
    public static BinSet OfCategories(FeatureBins kind, ReadOnlySpan<int> order, int length, bool leftIsHeavier)
    {
        BinSet left = default;
        BinSet seen = default;
        for (int i = 0; i < order.Length; i++)
        {
            seen.Add(order[i]);
            if (i < length)
            {
                left.Add(order[i]);
            }
        }

        // A category that no row has at all is as good as an unknown one.
        bool missingGoesLeft = seen.Contains(kind.Missing) ? left.Contains(kind.Missing) : leftIsHeavier;
        foreach (int unused in kind.Unused)
        {
            seen.Add(unused);
            if (missingGoesLeft)
            {
                left.Add(unused);
            }
        }

        for (int bin = 0; bin <= kind.Missing && leftIsHeavier; bin++)
        {
            if (!seen.Contains(bin))
            {
                left.Add(bin);
            }
        }

        return left;
    }
}
