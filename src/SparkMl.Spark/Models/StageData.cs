using Parquet.Schema;
using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>A matrix, row after row.</summary>
internal sealed record Matrix(int Rows, int Columns, double[] Values)
{
    public double[] Transposed() => [.. Enumerable.Range(0, Values.Length).Select(i => Values[(i % Rows * Columns) + (i / Rows)])];
}

/// <summary>The learned values of a stage. A column is named by its path, as in <c>split/featureIndex</c>.</summary>
internal sealed class StageData
{
    private const int MaxValues = 1 << 28;

    private static readonly string[] Wrappers = ["list", "element", "array", "bag", "key_value", "map"];

    private readonly OrderedDictionary<string, List<Leaf>> _columns = [];

    public StageData(SparkStage stage, string folder)
    {
        stage.LastFile = folder;
        foreach (PartPath part in Files.IsFolder(folder) ? PartFolder.List(folder) : [])
        {
            PartFolder.Verify(part.Path);
            stage.LastFile = part.Path;
            using var file = new ParquetFile(part.Path);
            foreach (DataField field in file.Schema.DataFields)
            {
                string name = string.Join('/', field.Path.ToList().Where((step, depth) => depth == 0 || !Wrappers.Contains(step)));
                _columns.TryAdd(name, []);
                _columns[name].AddRange(file.GroupSizes.Select((_, group) => file.Read(group, field, asText: false, default)));
            }
        }

        if (_columns.Count == 0)
        {
            throw new BadDataException("its Parquet part is missing.");
        }
    }

    public IReadOnlyList<string> Names => _columns.Keys;

    public static bool IsIndex(double value, int count) => value >= 0 && value < count && double.IsInteger(value);

    public bool Has(string name) => _columns.Keys.Any(key => key == name || key.StartsWith($"{name}/", StringComparison.Ordinal));

    public Leaf Column(string name) =>
        Leaf.Concat(_columns.GetValueOrDefault(name) ?? throw new BadDataException($"it has no column {Display.Quote(name)}."));

    public double[] Numbers(string name) => Column(name).Numbers;

    public double Number(string name) => SparkStage.Sized(Numbers(name), 1, name)[0];

    /// <summary>Each row's list, or at depth 1 each list within a list.</summary>
    public double[][] Lists(string name, int depth = 0)
    {
        Leaf leaf = Column(name);
        return [.. leaf.Lists(depth).Select(list => leaf.Numbers[list])];
    }

    public string[][] TextLists(string name, int depth = 0)
    {
        Leaf leaf = Column(name);
        return [.. leaf.Lists(depth).Select(list => leaf.Texts[list].OfType<string>().ToArray())];
    }

    public double[] List(string name) => SparkStage.Sized(Lists(name), 1, name)[0];

    public NumericColumn Vectors(string name)
    {
        var stored = new StoredVectors(Column($"{name}/type"), Column($"{name}/size"), Column($"{name}/indices"), Column($"{name}/values"));
        int width = stored.RowCount > 0 ? stored.LengthOf(0) : 0;
        return width > 0 && (long)width * stored.RowCount <= MaxValues
            ? stored.ToColumn(width, (row, problem) => new BadDataException($"row {row + 1} of {name}: {problem}"))
            : throw new BadDataException($"{name} is empty, or has more than {Display.Count(MaxValues, "value")}.");
    }

    public double[] Vector(string name, int? length = null)
    {
        NumericColumn vectors = Vectors(name);
        return SparkStage.Sized(vectors.ToArray(), length ?? vectors.Width, name);
    }

    public Matrix Matrix(string name)
    {
        int rows = (int)Number($"{name}/numRows");
        int columns = (int)Number($"{name}/numCols");
        bool byRow = Number($"{name}/isTransposed") == 1;
        if (rows < 1 || columns < 1 || (long)rows * columns > MaxValues)
        {
            throw new BadDataException($"{name} cannot have {Display.Count(rows, "row")} and {Display.Count(columns, "column")}.");
        }

        (int major, int minor) = byRow ? (rows, columns) : (columns, rows);
        double[] values = Number($"{name}/type") == 1
            ? SparkStage.Sized(List($"{name}/values"), (long)rows * columns, name)
            : NumericColumn.Sparse(
                minor,
                SparkStage.Sized(Wholes($"{name}/colPtrs"), major + 1, "colPtrs"),
                Wholes($"{name}/rowIndices"),
                List($"{name}/values"))
                .ToArray();
        return new Matrix(rows, columns, byRow ? values : new Matrix(major, minor, values).Transposed());
    }

    public int[] Wholes(string name) => Array.ConvertAll(List(name), value => (int)value);
}
