using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;

namespace SparkMl.IO;

/// <summary>Walks through a frame's rows, and has its partitions computed as they are reached.</summary>
internal sealed partial class FrameDataReader : DbDataReader, IDbColumnSchemaGenerator
{
    private readonly Schema _schema;
    private readonly CancellationTokenSource _stop;
    private readonly PartitionPuller _partitions;
    private Partition? _rows;
    private int _row = -1;
    private bool _hasRows;
    private bool _isOver;
    private bool _isClosed;

    public FrameDataReader(Frame frame, Job job)
    {
        _schema = frame.Schema;
        _stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        _partitions = new PartitionPuller(frame, job with { Cancellation = _stop.Token });
    }

    public override int FieldCount => _schema.Count;

    public override int Depth => 0;

    public override int RecordsAffected => -1;

    public override bool IsClosed => _isClosed;

    public override bool HasRows => _hasRows || Prepare();

    private bool IsNextAtHand => _row + 1 < _rows?.RowCount;

    public override object this[int ordinal] => GetValue(ordinal);

    public override object this[string name] => GetValue(GetOrdinal(name));

    public override bool Read()
    {
        if (!Prepare())
        {
            return false;
        }

        _row++;
        return true;
    }

    public override Task<bool> ReadAsync(CancellationToken cancellationToken) =>
        IsNextAtHand ? base.ReadAsync(cancellationToken) : ReadFromNextPartitionAsync(cancellationToken);

    public override bool NextResult()
    {
        Stop();
        return false;
    }

    public override void Close()
    {
        Stop();
        _stop.Dispose();
        _isClosed = true;
    }

    public override string GetName(int ordinal) => _schema[ordinal].Name;

    [SuppressMessage("Usage", "CA2201", Justification = "A data reader's contract names this exception, and bulk copies catch it.")]
    public override int GetOrdinal(string name) => _schema.Find(name) is null
        ? throw new IndexOutOfRangeException($"There is no column {Display.Quote(name)}. The columns are {Display.List(_schema.Names)}.")
        : _schema.IndexOf(name);

    public override string GetDataTypeName(int ordinal) => _schema[ordinal].TypeName;

    [return: DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
    public override Type GetFieldType(int ordinal) => _schema[ordinal].Type switch
    {
        NumberType { IsFloat: true } => typeof(float),
        NumberType => typeof(double),
        IntegerType => typeof(long),
        BooleanType => typeof(bool),
        DateType => typeof(DateOnly),
        TimeType => typeof(TimeOnly),
        TimestampType => typeof(DateTime),
        VectorType { Element.IsFloat: true } => typeof(float[]),
        VectorType => typeof(double[]),
        TokensType => typeof(string[]),
        _ => typeof(string),
    };

    public override DataTable GetSchemaTable() => DbSchemas.Table(this);

    public ReadOnlyCollection<DbColumn> GetColumnSchema() => DbSchemas.Columns(this);

    public override IEnumerator GetEnumerator() => new DbEnumerator(this);

    /// <summary>Makes the next row follow in the partition at hand. False if there is none.</summary>
    private bool Prepare()
    {
        ObjectDisposedException.ThrowIf(_isClosed, this);
        _stop.Token.ThrowIfCancellationRequested();
        while (!_isOver && !IsNextAtHand)
        {
            _rows = _partitions.Next();
            _row = -1;
            _isOver = _rows is null;
        }

        _hasRows |= !_isOver;
        return !_isOver;
    }

    private async Task<bool> ReadFromNextPartitionAsync(CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_isClosed, this);
        using CancellationTokenRegistration stopping = cancellation.Register(_stop.Cancel);
        return await Task.Run(Read, cancellation).ConfigureAwait(false);
    }

    private void Stop()
    {
        _partitions.Dispose();
        _rows = null;
        _isOver = true;
    }
}
