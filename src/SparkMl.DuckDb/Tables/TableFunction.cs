using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static DuckDB.NET.Native.NativeMethods;
using Calls = DuckDB.NET.Native.NativeMethods.TableFunction;

namespace SparkMl.DuckDb;

/// <summary>The calls through which DuckDB reads a <see cref="FrameTable" />. No exception may leave them.</summary>
internal static unsafe class TableFunction
{
    public static void Register(string name, FrameTable table, Database database)
    {
        nint function = Calls.DuckDBCreateTableFunction();
        Calls.DuckDBTableFunctionSetName(function, name);
        Calls.DuckDBTableFunctionSetExtraInfo(function, Lend(table), &Release);
        Calls.DuckDBTableFunctionSetBind(function, &Describe);
        Calls.DuckDBTableFunctionSetInit(function, &Start);
        Calls.DuckDBTableFunctionSetFunction(function, &Fill);
        Calls.DuckDBTableFunctionSupportsProjectionPushdown(function, true);
        DuckDBState state = Calls.DuckDBRegisterTableFunction(database.Connection, function);
        Calls.DuckDBDestroyTableFunction(ref function);
        if (state != DuckDBState.Success)
        {
            throw new QueryException("DuckDB refuses to read a frame.");
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Describe(nint call)
    {
        FrameTable table = Lent<FrameTable>(Calls.DuckDBBindGetExtraInfo(call));
        Guard(table, call, Calls.DuckDBBindSetError, () =>
        {
            // The view over the function has the names, and tells apart those that differ only in case.
            for (int position = 0; position < table.Schema.Count; position++)
            {
                using DuckDBLogicalType type = VectorWriting.TypeFor(table.Schema[position].Type);
                Calls.DuckDBBindAddResultColumn(call, $"c{position}", type);
            }

            Calls.DuckDBBindSetCardinality(call, (ulong)table.RowCount, true);
        });
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Start(nint call)
    {
        FrameTable table = Lent<FrameTable>(Calls.DuckDBInitGetExtraInfo(call));
        Guard(table, call, Calls.DuckDBInitSetError, () =>
        {
            IEnumerable<int> vectors = Enumerable.Range(0, (int)Calls.DuckDBInitGetColumnCount(call));
            FrameScan scan = table.Scan([.. vectors.Select(vector => (int)Calls.DuckDBInitGetColumnIndex(call, (ulong)vector))]);
            Calls.DuckDBInitSetInitData(call, Lend(scan), &Release);
        });
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Fill(nint call, nint output)
    {
        Guard(Lent<FrameTable>(Calls.DuckDBFunctionGetExtraInfo(call)), call, Calls.DuckDBFunctionSetError, () =>
        {
            using var chunk = new DuckDBDataChunk(output);
            int rowCount = Lent<FrameScan>(Calls.DuckDBFunctionGetInitData(call)).Fill(chunk);
            DataChunks.DuckDBDataChunkSetSize(chunk, (ulong)rowCount);
        });
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void Release(nint lent)
    {
        var handle = GCHandle.FromIntPtr(lent);
        (handle.Target as IDisposable)?.Dispose();
        handle.Free();
    }

    private static void Guard(FrameTable table, nint call, Action<nint, string> report, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            table.Fail(error);
            report(call, error.Message);
        }
    }

    private static nint Lend(object value) => GCHandle.ToIntPtr(GCHandle.Alloc(value));

    private static T Lent<T>(nint handle) => (T)GCHandle.FromIntPtr(handle).Target!;
}
