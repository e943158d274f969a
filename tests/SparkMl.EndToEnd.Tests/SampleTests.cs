namespace SparkMl.EndToEnd.Tests;

public sealed class SampleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Digits_needs_no_files_and_says_that_it_drew_its_own()
    {
        string output = Shell.Sample("Digits", _folder.Root).Succeeded().Output;

        output.Should().Contain("draws itself").And.MatchRegex(@"accuracy 0\.9\d").And.Contain("the same predictions");
        output.Should().MatchRegex(@"KNN +0\.9").And.MatchRegex(@"logistic regression +0\.[89]").And.MatchRegex(@"perceptron +0\.9");
        File.ReadLines(_folder.PathOf("artifacts/digits/predictions.csv")).Should().HaveCount(2001);
    }

    [Fact]
    public void Digits_reads_csv_files_with_the_label_first()
    {
        _folder.Write("data/mnist_train.csv", StripedImages.Rows(90));
        _folder.Write("data/mnist_test.csv", StripedImages.Rows(90));

        Shell.Sample("Digits", _folder.Root, "--data", "data").Succeeded().Output.Should().Contain("(90 of 90)");
        Shell.Sample("Digits", _folder.Root, "--data", ".").ShouldFail(1, "*no training set*");
    }

    [SharedFact]
    public void Digits_gets_the_published_count_on_mnist()
    {
        Shell.Sample("Digits", _folder.Root, "--data", SharedData.PathOf("data/mnist")).Succeeded().Output.Should()
            .Contain("(9,748 of 10,000)");
    }

    [Fact]
    public void Banknote_shows_three_solvers_lowering_the_loss()
    {
        string[] lines = Shell.Sample("Banknote", _folder.Root).Lines;

        lines.Should().ContainMatch("*makes up*").And.ContainMatch("iteration*gradient descent*Adagrad*L-BFGS");
        lines.Should().ContainMatch("0 *0.693147 *0.693147 *").And.ContainMatch("5 *0.0*0.0*0.0*");
    }

    [SharedFact]
    public void Banknote_reaches_the_published_loss_on_the_real_file()
    {
        Shell.Sample("Banknote", _folder.Root, "--data", SharedData.PathOf("data/banknote/data_banknote_authentication.txt")).Lines
            .Should().ContainMatch("100 *0.02087*").And.ContainMatch("wrong *14 *");
    }
}
