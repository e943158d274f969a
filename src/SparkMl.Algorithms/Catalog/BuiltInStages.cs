using SparkMl.Generated;

namespace SparkMl;

/// <summary>Makes the stages of this library loadable.</summary>
public static class BuiltInStages
{
    private static readonly Registry All = Registry.Core.With(new CatalogOfSparkMlAlgorithms());

    extension(Registry)
    {
        /// <summary>Every stage, task and kernel of this library. Add your own with <c>With</c>.</summary>
        public static Registry BuiltIn => All;
    }
}
