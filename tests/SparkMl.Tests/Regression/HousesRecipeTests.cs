namespace SparkMl.Tests;

public class HousesRecipeTests
{
    [SharedTheory]
    [InlineData(0)]
    [InlineData(1)]
    public void Computed_columns_and_a_log_label_bring_a_ridge_regression_to_an_rmsle_of_0_145(long seed)
    {
        var ridge = new Pipeline(
            new ComputedColumns("logArea=log(GrLivArea)", "logTotalArea=log(GrLivArea + TotalBsmtSF)", "logLot=log(LotArea)"),
            new TableFeaturizer { Except = ["Id"] },
            new LinearRegression { LabelCol = "SalePrice", RegParam = 0.1, LabelTransform = LabelTransform.Log1p });
        var search = new GridSearch(new ParamGrid(ridge)) { Metric = Metric.Rmsle, Validation = Validation.Folds(5), Seed = seed };

        Trial only = search.Run(Tables.Houses, Skewed.Quiet).Best;

        only.Score.Should().BeLessThanOrEqualTo(0.145);
    }
}
