namespace SparkMl.Compare.Tests;

public class ArithmeticTests
{
    [Fact]
    public void Pca_counts_each_pair_of_features_once() =>
        Arithmetic.OfPca(rows: 10, width: 3, k: 2).Should().Be(new Arithmetic(10 * (6 + 6), InDoubles: true));

    [Fact]
    public void A_network_needs_no_gradient_of_its_features() =>
        Arithmetic.OfNetwork(rows: 10, passes: 2, 5, 4, 3).Should().Be(new Arithmetic(20 * (20 + 20 + 12 + 12 + 12)));
}
