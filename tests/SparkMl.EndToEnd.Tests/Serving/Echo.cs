namespace SparkMl.EndToEnd.Tests.Serving;

/// <summary>A stage that answers with its inputs, which are of every type. Some values of <c>text</c> make it skip or fail.</summary>
internal sealed class Echo(Action? onRow = null)
    : RowTransformer(Fields, Fields.Select(field => field with { Name = $"{field.Name}Out" }), keepsOutputTypes: true)
{
    private static readonly Field[] Fields =
    [
        Field.Text("text"),
        Field.Number("number"),
        Field.Number("amount").As(ColumnKind.Text),
        Field.Of("id", ColumnType.Integer),
        Field.Of("flag", ColumnType.Boolean),
        Field.Of("day", ColumnType.Date) with { Format = "dd.MM.yyyy" },
        Field.Of("clock", ColumnType.Time),
        Field.Of("at", new TimestampType(TimeUnit.Microseconds, isUtc: true)),
        Field.Of("tags", ColumnType.Tokens),
        Field.Vector("vector", 3),
    ];

    public override string Name => "echo";

    protected override bool SkipsRows => true;

    protected override bool Keeps(StageRow row) => row.GetText(0) != "skip";

    protected override void Map(StageRow row)
    {
        onRow?.Invoke();
        row.SetText(0, row.GetText(0) switch
        {
            "refuse" => throw new BadDataException("column 'text' holds 'number'."),
            "crash" => throw new InvalidOperationException("A secret."),
            var text => text,
        });
        row.SetNumber(1, row.GetNumber(1));
        row.SetNumber(2, row.GetNumber(2));
        for (int whole = 3; whole <= 7; whole++)
        {
            row.SetWhole(whole, row.GetWhole(whole));
        }

        row.SetTokens(8, row.GetTokens(8));
        row.GetVector(9).CopyTo(row.OutputVector(9));
    }

    protected override void SaveState(Persistence.StateWriter state) => throw new NotSupportedException();
}
