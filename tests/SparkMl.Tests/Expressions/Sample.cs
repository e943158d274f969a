namespace SparkMl.Tests;

/// <summary>Rows of every type that expressions read, with gaps.</summary>
internal sealed record Sample(double X, double Y, long? N, bool? Flag, string? Word, DateOnly? Day, DateTime? At)
{
    private static readonly string?[] Words = ["ab", "", " Cd ", "12", null];

    public static Sample[] Draw(int count)
    {
        var random = new Random(count);
        bool IsGap() => random.Next(6) == 0;
        double Number() => IsGap() ? double.NaN : random.Next(-8, 9) / 2.0;
        return
        [
            .. Enumerable.Range(0, count).Select(_ => new Sample(
                Number(),
                Number(),
                IsGap() ? null : random.Next(-5, 6),
                IsGap() ? null : random.Next(2) == 0,
                Words[random.Next(Words.Length)],
                IsGap() ? null : new DateOnly(1965, 1, 1).AddDays(random.Next(30_000)),
                IsGap() ? null : new DateTime(1965, 1, 1).AddSeconds(random.Next()))),
        ];
    }

    public void Fill(RowBuffer row, Schema inputs)
    {
        row.Clear();
        foreach (string name in inputs.Names)
        {
            _ = name switch
            {
                nameof(X) => row.Set(name, X),
                nameof(Y) => row.Set(name, Y),
                nameof(N) => row.SetInteger(name, N),
                nameof(Word) => row.Set(name, Word),
                nameof(Flag) when Flag is { } flag => row.Set(name, flag),
                nameof(Day) when Day is { } day => row.Set(name, day),
                nameof(At) when At is { } time => row.Set(name, time),
                _ => row,
            };
        }
    }
}
