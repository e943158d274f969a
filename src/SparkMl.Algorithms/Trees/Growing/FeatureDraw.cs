using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The features that a node chooses among. They follow from the seed and its place alone.</summary>
internal readonly struct FeatureDraw(TreeProblem problem, int tree, long nodeKey)
{
    // A larger draw goes by a formula, so that a node with few features can ask about those without listing all.
    private const int MostListed = 4096;

    private readonly long _seed = RowRandom.Derive(RowRandom.Derive(problem.Seed, tree), nodeKey);

    /// <summary>All that are drawn, ascending.</summary>
    [MethodImpl(Simd.Inline)]
    public int[] All()
    {
        if (problem.UsesAllFeatures)
        {
            return problem.Candidates;
        }

        return problem.FeaturesPerNode <= MostListed ? ByFloyd() : ByStride();
    }

    /// <summary>Those of some ascending features that are drawn.</summary>
    public int[] Among(int[] features)
    {
        // A feature that is no candidate has all rows in one bin, so it does no harm.
        if (problem.UsesAllFeatures)
        {
            return features;
        }

        return problem.FeaturesPerNode <= MostListed ? Shared(features, ByFloyd()) : ByStride(features);
    }

    [MethodImpl(Simd.Hot)]
    private static int[] Shared(int[] first, int[] second)
    {
        List<int> shared = [];
        for (int i = 0, j = 0; i < first.Length && j < second.Length;)
        {
            int least = Math.Min(first[i], second[j]);
            if (first[i] == second[j])
            {
                shared.Add(least);
            }

            i += first[i] == least ? 1 : 0;
            j += second[j] == least ? 1 : 0;
        }

        return [.. shared];
    }

    private static long GreatestDivisor(long a, long b) => b == 0 ? a : GreatestDivisor(b, a % b);

    [MethodImpl(Simd.Hot)]
    private int[] ByFloyd()
    {
        int[] candidates = problem.Candidates;
        using var chosen = new FeatureMarks(candidates[^1] + 1);
        for (int count = 0; count < problem.FeaturesPerNode; count++)
        {
            int limit = candidates.Length - problem.FeaturesPerNode + count;
            int drawn = candidates[RowRandom.Bits(_seed, count) % (ulong)(limit + 1)];
            chosen.Add(chosen.Contains(drawn) ? candidates[limit] : drawn);
        }

        return chosen.ToArray();
    }

    // Candidates take seats around a circle, from a random start and a random stride apart. Those in the first seats are drawn.
    [MethodImpl(Simd.Hot)]
    private int[] ByStride()
    {
        int[] candidates = problem.Candidates;
        (long seat, long stride) = Seating();
        var chosen = new int[problem.FeaturesPerNode];
        for (int i = 0, count = 0; count < chosen.Length; i++)
        {
            chosen[count] = candidates[i];
            count += seat < chosen.Length ? 1 : 0;
            seat += stride - candidates.Length;
            seat += candidates.Length & (seat >> 63);
        }

        return chosen;
    }

    [MethodImpl(Simd.Hot)]
    private int[] ByStride(int[] features)
    {
        (long start, long stride) = Seating();
        List<int> chosen = [];
        foreach (int feature in features)
        {
            int place = problem.PlaceAmongCandidates(feature);
            if (place >= 0 && (start + (place * stride)) % problem.Candidates.Length < problem.FeaturesPerNode)
            {
                chosen.Add(feature);
            }
        }

        return [.. chosen];
    }

    // A stride that shares no divisor with the circle's length gives each candidate a seat of its own.
    private (long Start, long Stride) Seating()
    {
        ulong seats = (ulong)problem.Candidates.Length;
        long stride = 0;
        for (int draw = 1; GreatestDivisor((long)seats, stride) > 1; draw++)
        {
            stride = (long)(RowRandom.Bits(_seed, draw) % seats);
        }

        return ((long)(RowRandom.Bits(_seed, 0) % seats), stride);
    }
}
