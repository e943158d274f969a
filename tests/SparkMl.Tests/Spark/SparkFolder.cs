using System.Text.Json.Serialization;
using Parquet.Serialization;

namespace SparkMl.Tests;

/// <summary>Writes folders as Spark 2 does, with Parquet.Net's own serializer.</summary>
internal sealed class SparkFolder(TempFolder folder)
{
    public static Vec Dense(params double[] values) => new() { Type = 1, Values = [.. values] };

    public static Node Leaf(int id, double prediction, params double[] counts) =>
        new() { Id = id, Prediction = prediction, ImpurityStats = [.. counts] };

    public static Node Branch(int id, int left, int right, int categories, params double[] split) =>
        new()
        {
            Id = id,
            LeftChild = left,
            RightChild = right,
            ImpurityStats = [1],
            Split = new() { NumCategories = categories, Values = [.. split] }
        };

    /// <summary>Writes a stage. Its JSON may use single quotes.</summary>
    public string Stage(string place, string className, string parameters = "", string more = "") => Path.GetDirectoryName(
        Path.GetDirectoryName(
        folder.Write($"{place}/metadata/part-00000",
            $"{{'class':'org.apache.spark.ml.{className}','uid':'u','paramMap':{{{parameters}}}{more}}}".Replace('\'', '"'))))!;

    /// <summary>Writes a pipeline whose stages go to <c>stages/0_u</c>, <c>stages/1_u</c>, ...</summary>
    public string Pipeline(string place, int stages) =>
        Stage(place, "PipelineModel", $"'stageUids':[{string.Join(',', Enumerable.Repeat("'u'", stages))}]");

    public Task Data<T>(string place, params T[] rows) =>
        ParquetSerializer.SerializeAsync(rows, folder.Write($"{place}/part-00000.parquet", ""));

    internal sealed class Vec
    {
        [JsonPropertyName("type")]
        public sbyte Type { get; init; }

        [JsonPropertyName("size")]
        public int? Size { get; init; }

        [JsonPropertyName("indices")]
        public List<int>? Indices { get; init; }

        [JsonPropertyName("values")]
        public List<double> Values { get; init; } = [];
    }

    internal sealed class Node
    {
        [JsonPropertyName("id")]
        public int Id { get; init; }

        [JsonPropertyName("prediction")]
        public double Prediction { get; init; }

        [JsonPropertyName("impurityStats")]
        public List<double> ImpurityStats { get; init; } = [];

        [JsonPropertyName("gain")]
        public double Gain { get; init; } = 1;

        [JsonPropertyName("leftChild")]
        public int LeftChild { get; init; } = -1;

        [JsonPropertyName("rightChild")]
        public int RightChild { get; init; } = -1;

        [JsonPropertyName("split")]
        public NodeSplit Split { get; init; } = new();
    }

    internal sealed class NodeSplit
    {
        [JsonPropertyName("featureIndex")]
        public int FeatureIndex { get; init; }

        [JsonPropertyName("leftCategoriesOrThreshold")]
        public List<double> Values { get; init; } = [];

        [JsonPropertyName("numCategories")]
        public int NumCategories { get; init; } = -1;
    }
}
