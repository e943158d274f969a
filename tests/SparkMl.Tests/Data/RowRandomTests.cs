namespace SparkMl.Tests;

public class RowRandomTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    [InlineData(4097)]
    public void Shuffling_many_at_once_is_the_permutation_of_one_at_a_time(int count)
    {
        var places = new int[count];

        RowRandom.Shuffle(seed: 5, first: 0, count, places.AsSpan(0, count / 3));
        RowRandom.Shuffle(seed: 5, first: count / 3, count, places.AsSpan(count / 3));

        places.Should().Equal(Enumerable.Range(0, count).Select(index => (int)RowRandom.Shuffle(5, index, count)));
        places.Order().Should().Equal(Enumerable.Range(0, count));
    }
}
