namespace SparkMl.Tests;

/// <summary>
/// Beside scikit-learn 1.2.1 at the same settings, with random_state 0. The tables are scored in four folds, each of every fourth
/// row; the houses have their 36 numeric columns, with 0 for missing. The mammograms' F1 and AUC are from version 1.9.1.
/// </summary>
public class TreeQualityTests
{
    [SharedTheory]
    [InlineData("tree-regressor:maxDepth=5", 0.7210)]
    [InlineData("forest-regressor:numTrees=100,maxDepth=10", 0.8571)]
    [InlineData("gbt-regressor:maxIter=100,maxDepth=3", 0.8686)]
    public void House_prices_are_fitted_as_well(string spec, double theirR2)
    {
        IEnumerable<Field> numeric = Tables.Houses.Drop("Id", "SalePrice").Schema.Where(field => field.Kind == ColumnKind.Number);
        Frame houses = Tables.Houses.Through(
            new TableFeaturizer { InputCols = [.. numeric.Select(field => field.Name)], Strategy = ImputeStrategy.Constant });

        Folds(houses, StageSpec.Parse(spec, "SalePrice")).Average(fold => fold.EvaluateRegressor().R2)
            .Should().BeGreaterThan(theirR2 - 0.015);
    }

    [SharedTheory]
    [InlineData("tree:maxDepth=5", 0.9843, 0.5918, 0.8231)]
    [InlineData("forest:numTrees=100,maxDepth=10", 0.9874, 0.6603, 0.9417)]
    [InlineData("gbt:maxIter=100,maxDepth=3", 0.9857, 0.6424, 0.9426)]
    public void Mammograms_are_classified_as_well(string spec, double theirAccuracy, double theirF1, double theirAuc)
    {
        Frame scans = Tables.Read("mammography/mammography.csv").Through(new VectorAssembler { Except = ["_c6"] });

        ClassifierEvaluation[] folds = [.. Folds(scans, StageSpec.Parse(spec, "_c6")).Select(fold => fold.EvaluateClassifier())];

        // Only 2% of the rows are positive, so a constant model has an accuracy of 0.9768, but an F1 of 0 and an AUC of 0.5.
        folds.Average(fold => fold.Accuracy).Should().BeGreaterThan(theirAccuracy - 0.002);
        folds.Average(fold => fold.Report.PerClass[1].F1).Should().BeGreaterThan(theirF1 - 0.05);
        folds.Average(fold => fold.Auc).Should().BeGreaterThan(theirAuc - 0.015);
    }

    [SharedTheory]
    [InlineData("tree:maxDepth=10", 0.8657)]
    [InlineData("forest:numTrees=100,maxDepth=10", 0.9469)]
    public void Mnist_is_classified_as_well(string spec, double theirAccuracy)
    {
        StageSpec.Parse(spec).Fit(Mnist.Train).Accuracy(Mnist.Test).Should().BeGreaterThan(theirAccuracy - 0.005);
    }

    private static IEnumerable<Frame> Folds(Frame data, Estimator stage)
    {
        Partition all = data.Collect();
        Frame Rows(Func<int, bool> keep) => Frame.From(all.Take([.. Enumerable.Range(0, all.RowCount).Where(keep)]));
        return Enumerable.Range(0, 4).Select(fold => stage.Fit(Rows(row => row % 4 != fold)).Transform(Rows(row => row % 4 == fold)));
    }
}
