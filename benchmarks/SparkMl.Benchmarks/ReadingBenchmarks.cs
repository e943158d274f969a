using System.Globalization;
using System.Text;
using BenchmarkDotNet.Attributes;
using SparkMl.Spark;

namespace SparkMl.Benchmarks;

/// <summary>A million cells of one sort, from CSV and from Parquet, on one thread.</summary>
public class ReadingBenchmarks
{
    private const int Rows = 20_000;
    private const int Columns = 50;

    private readonly Job _job = new() { Engine = new LocalEngine(1) };
    private readonly string _parquet = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.parquet");
    private byte[] _csv = [];

    [Params("bytes", "6 decimals", "17 digits", "exponents", "quoted words")]
    public string Cells { get; set; } = "bytes";

    [GlobalSetup]
    public void Write()
    {
        IEnumerable<string> names = Enumerable.Range(0, Columns).Select(column => $"c{column}");
        IEnumerable<string> rows = Inputs.Noise(Rows * Columns, 1).Select(Spell).Chunk(Columns).Select(row => string.Join(',', row));
        _csv = Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend(string.Join(',', names))));
        Csv().WriteParquet(_parquet);
    }

    [GlobalCleanup]
    public void Delete() => File.Delete(_parquet);

    [Benchmark]
    public Frame Csv()
    {
        using var stream = new MemoryStream(_csv);
        return Frame.ReadCsv(stream, job: _job);
    }

    [Benchmark]
    public Partition Parquet() => Frame.ReadParquet(_parquet, job: _job).Collect(_job);

    private string Spell(double value) => Cells switch
    {
        "bytes" => $"{(int)Math.Abs(value * 1000) % 256}",
        "6 decimals" => value.ToString("F6", CultureInfo.InvariantCulture),
        "17 digits" => value.ToString("R", CultureInfo.InvariantCulture),
        "exponents" => value.ToString("0.000000e+00", CultureInfo.InvariantCulture),
        _ => $"\"word {(int)Math.Abs(value * 1000) % 20}\"",
    };
}
