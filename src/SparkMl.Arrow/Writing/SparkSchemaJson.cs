using System.Text.Json.Nodes;
using Apache.Arrow.Types;
using ArrowField = Apache.Arrow.Field;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace SparkMl.Arrow;

/// <summary>The schema that Spark keeps in a file's metadata, by which it knows a vector from any other structure.</summary>
internal static class SparkSchemaJson
{
    public const string Key = "org.apache.spark.sql.parquet.row.metadata";

    public static string Of(Schema schema, IEnumerable<ArrowField> written) =>
        Structure(schema.Zip(written, (field, stored) => Member(field, stored.DataType))).ToJsonString();

    private static JsonObject Member(Field field, IArrowType stored) =>
        Member(field.Name, TypeOf(stored), metadata: ColumnNotes.Write(field, stored));

    // Spark reads neither times of day nor nanoseconds, but takes them for the integers that they are stored as.
    private static JsonNode TypeOf(IArrowType stored) => stored switch
    {
        DoubleType => "double",
        FloatType => "float",
        StringType => "string",
        Apache.Arrow.Types.BooleanType => "boolean",
        Date32Type => "date",
        ArrowTimestamp { Unit: not ArrowUnit.Nanosecond } timestamp => timestamp.IsTimeZoneAware ? "timestamp" : "timestamp_ntz",
        Time32Type => "integer",
        ListType => (JsonNode)ArrayOf("string", containsNull: true),
        FixedSizeListType vectors => (JsonNode)ArrayOf(vectors.ValueDataType is FloatType ? "float" : "double"),
        StructType => VectorType(),
        _ => "long",
    };

    private static JsonObject Structure(IEnumerable<JsonObject> members) =>
        new() { ["type"] = "struct", ["fields"] = new JsonArray([.. members]) };

    private static JsonObject Member(string name, JsonNode type, bool nullable = true, JsonObject? metadata = null) =>
        new() { ["name"] = name, ["type"] = type, ["nullable"] = nullable, ["metadata"] = metadata ?? [] };

    private static JsonObject ArrayOf(string type, bool containsNull = false) =>
        new() { ["type"] = "array", ["elementType"] = type, ["containsNull"] = containsNull };

    private static JsonObject VectorType() => new()
    {
        ["type"] = "udt",
        ["class"] = "org.apache.spark.ml.linalg.VectorUDT",
        ["pyClass"] = "pyspark.ml.linalg.VectorUDT",
        ["sqlType"] = Structure(
        [
            Member(SparkVector.Type, "byte", nullable: false),
            Member(SparkVector.Size, "integer"),
            Member(SparkVector.Indices, ArrayOf("integer")),
            Member(SparkVector.Values, ArrayOf("double")),
        ]),
    };
}
