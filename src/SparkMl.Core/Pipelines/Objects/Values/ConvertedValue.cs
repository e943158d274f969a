using System.Diagnostics;

namespace SparkMl;

/// <summary>Feeds an input of a rare type through a frame's own conversion, one row at a time.</summary>
internal sealed class ConvertedValue(ClrConverter convert) : ClrValue<object?>
{
    public override bool Reads(Field column) => false;

    public override void Write(RowValues row, in Cell input, object? value)
    {
        if (value is null)
        {
            row.Clear(input);
            return;
        }

        (Field field, Column column) = convert(input.Field.Name, new[] { value });
        Partition fed = new Partition(new Schema(field), [column]).Feed(new Schema(input.Field));
        row.Show(input, RowValues.FormFor(input, fed, 0), 0);
    }

    public override bool TryRead(RowValues row, ValueSource source, out object? value) => throw new UnreachableException();
}
