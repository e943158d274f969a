namespace SparkMl.MLNet;

/// <summary>Writes the annotations of columns, under the names by which ML.NET looks for them.</summary>
internal static class Annotating
{
    public const string KeyValues = "KeyValues";
    public const string SlotNames = "SlotNames";

    public static void AddText(this DataViewSchema.Annotations.Builder builder, string name, string text) =>
        builder.AddPrimitiveValue(name, TextDataViewType.Instance, text.AsMemory());

    /// <summary>Adds a vector whose items are only made when it is read, since a wide column has many slots.</summary>
    public static void AddVector<T>(
        this DataViewSchema.Annotations.Builder builder, string name, PrimitiveDataViewType itemType, int length, Func<int, T> itemAt) =>
        builder.Add(name, new VectorDataViewType(itemType, length), new ValueGetter<VBuffer<T>>((ref vector) =>
        {
            VBufferEditor<T> editor = VBufferEditor.Create(ref vector, length);
            for (int i = 0; i < length; i++)
            {
                editor.Values[i] = itemAt(i);
            }

            vector = editor.Commit();
        }));

    public static void AddTexts(this DataViewSchema.Annotations.Builder builder, string name, int length, Func<int, string> textAt) =>
        builder.AddVector(name, TextDataViewType.Instance, length, i => textAt(i).AsMemory());
}
