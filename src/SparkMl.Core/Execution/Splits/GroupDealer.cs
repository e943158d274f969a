namespace SparkMl.Execution;

/// <summary>Deals whole groups to parts, so that each part comes near its share of the rows and of every class.</summary>
/// <remarks>
/// It lowers the chi-square of the parts' counts: large groups are placed first, and then groups are moved and swapped.
/// A group here is a cell of a tally, which holds several if they are very many.
/// </remarks>
internal sealed class GroupDealer
{
    // Among more groups than this, a sample has sizes enough to even the parts out.
    private const int MostExchanged = 200;
    private const int MostRounds = 10;
    private const double NoGain = 1 - 1e-12;

    // Counts hold the rows of each class, and at last of all.
    private readonly double[][] _groupCounts;
    private readonly double[][] _partCounts;
    private readonly double[] _totals;
    private readonly double[] _weights;
    private readonly int[] _partOf;

    private GroupDealer(KeyTally groups, double[] weights)
    {
        _groupCounts = [.. groups.Counts.Chunk(groups.Width).Select(rows => rows.Append(rows.Sum()).Select(Convert.ToDouble).ToArray())];
        _totals = [.. Enumerable.Range(0, groups.Width + 1).Select(stratum => _groupCounts.Sum(counts => counts[stratum]))];
        _partCounts = Array.ConvertAll(weights, _ => new double[_totals.Length]);
        _weights = weights;
        _partOf = new int[_groupCounts.Length];
    }

    /// <summary>The part of each cell. None stays empty, given as many cells as positive weights.</summary>
    public static int[] Deal(KeyTally groups, double[] weights)
    {
        var dealer = new GroupDealer(groups, weights);

        // Sizes within a power of two keep the order of their keys, which is how the seed has its say.
        int[] order = [.. Enumerable.Range(0, groups.Starts.Length).OrderByDescending(group => Math.ILogB(dealer._groupCounts[group][^1]))];
        dealer.Place(order);
        int stride = (order.Length + MostExchanged - 1) / MostExchanged;
        dealer.Improve([.. order.Where((_, place) => place % stride == 0)]);
        return dealer._partOf;
    }

    private void Place(int[] groups)
    {
        int emptyParts = _weights.Length;
        foreach ((int place, int group) in groups.Index())
        {
            int part = CheapestPart(group, mustBeEmpty: groups.Length - place == emptyParts);
            emptyParts -= IsEmpty(part) ? 1 : 0;
            Put(group, part);
        }
    }

    private void Improve(int[] groups)
    {
        bool hasImproved = true;
        for (int round = 0; round < MostRounds && hasImproved; round++)
        {
            hasImproved = false;
            for (int i = 0; i < groups.Length; i++)
            {
                hasImproved |= TryMove(groups[i]);
                for (int j = 0; j < i; j++)
                {
                    hasImproved |= TrySwap(groups[i], groups[j]);
                }
            }
        }
    }

    private bool TryMove(int group)
    {
        int from = Take(group);
        int to = CheapestPart(group, mustBeEmpty: false);
        bool gains = !IsEmpty(from) && Cost(group, to) < NoGain * Cost(group, from);
        Put(group, gains ? to : from);
        return gains;
    }

    private bool TrySwap(int one, int other)
    {
        int ofOne = Take(one);
        int ofOther = Take(other);
        bool gains = Cost(one, ofOther) + Cost(other, ofOne) < NoGain * (Cost(one, ofOne) + Cost(other, ofOther));
        Put(one, gains ? ofOther : ofOne);
        Put(other, gains ? ofOne : ofOther);
        return gains;
    }

    private int CheapestPart(int group, bool mustBeEmpty) =>
        Enumerable.Range(0, _weights.Length).Where(part => !mustBeEmpty || IsEmpty(part)).MinBy(part => Cost(group, part));

    /// <summary>What a group would add to the chi-square of a part, but for a term that is the same in all parts.</summary>
    private double Cost(int group, int part)
    {
        double[] added = _groupCounts[group];
        double cost = 0;
        for (int i = 0; i < added.Length; i++)
        {
            cost += added[i] * ((2 * _partCounts[part][i]) + added[i]) / _totals[i];
        }

        return cost / _weights[part];
    }

    private bool IsEmpty(int part) => _partCounts[part][^1] == 0;

    private void Put(int group, int part)
    {
        _partOf[group] = part;
        Count(group, times: 1);
    }

    private int Take(int group)
    {
        Count(group, times: -1);
        return _partOf[group];
    }

    private void Count(int group, int times)
    {
        for (int i = 0; i < _totals.Length; i++)
        {
            _partCounts[_partOf[group]][i] += times * _groupCounts[group][i];
        }
    }
}
