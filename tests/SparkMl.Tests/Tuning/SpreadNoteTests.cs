namespace SparkMl.Tests;

/// <summary>What the table of trials says about the spread.</summary>
public class SpreadNoteTests
{
    [Fact]
    public void One_fold_that_counts_is_not_called_agreement_between_folds()
    {
        Frame data = Frame.FromColumns(("x", Make.Values(30, row => Math.Sin(row))), ("label", Make.Values(30, row => row == 3 ? 1 : 0)));
        var grid = new ParamGrid(new Pipeline(new VectorAssembler(), new DecisionTreeClassifier()));

        TuningResult result = new GridSearch(grid) { Metric = Metric.Parse("auc") }.Run(data, new Job { Warn = null });

        result.ToString().Should().Contain("leave out 2 of 3 folds").And.NotContain("spread");
    }
}
