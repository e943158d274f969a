namespace SparkMl.Generators;

/// <summary>The library's types that the generator looks for.</summary>
internal static class Known
{
    public const string Stage = "SparkMl.IStage";
    public const string Estimator = "SparkMl.Estimator";
    public const string Transformer = "SparkMl.Transformer";
    public const string Saveable = "SparkMl.Persistence.ISaveable";
    public const string StateReader = "SparkMl.Persistence.StateReader";
    public const string StageModel = "SparkMl.Authoring.StageModel";
    public const string StageAttribute = "SparkMl.Authoring.StageAttribute";
    public const string ParameterAttribute = "SparkMl.Authoring.ParameterAttribute";
    public const string NotAParameterAttribute = "SparkMl.Authoring.NotAParameterAttribute";
    public const string SharedParameterAttribute = "SparkMl.Authoring.SharedParameterAttribute";
    public const string LimitAttribute = "SparkMl.Authoring.LimitAttribute";
    public const string RoleAttribute = "SparkMl.Authoring.RoleAttribute";
    public const string DecisionAttribute = "SparkMl.Authoring.DecisionAttribute";
    public const string SavedIfSetAttribute = "SparkMl.Authoring.SavedIfSetAttribute";
    public const string ChoiceNameAttribute = "SparkMl.Authoring.ChoiceNameAttribute";
    public const string ParameterSummaryAttribute = "SparkMl.Authoring.ParameterSummaryAttribute";

    /// <summary>The namespace of the types that generated code uses, as it writes it.</summary>
    public const string Authoring = "global::SparkMl.Authoring";

    /// <summary>The type of a loader, as generated code writes it.</summary>
    public const string Loader = $"global::System.Func<global::{StateReader}, global::{Saveable}>";
}
