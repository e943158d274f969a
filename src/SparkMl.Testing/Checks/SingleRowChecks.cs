using SparkMl.Kernels;
using SparkMl.Testing.Fixtures;

namespace SparkMl.Testing.Checks;

/// <summary>A <see cref="Predictor" /> gives a batch's answers, on any thread and without garbage.</summary>
internal sealed class SingleRowChecks(Subject subject)
{
    private const int Calls = 100;

    public IEnumerable<Check> All() =>
    [
        new("Single rows on many threads equal the batch", EqualToBatch),
        new("Predicting a row allocates nothing", NoAllocation, StageProperty.NoAllocation),
    ];

    private static RowBuffer Fill(Predictor predictor, Row row)
    {
        RowBuffer buffer = predictor.CreateBuffer();
        foreach (Field input in predictor.Inputs)
        {
            if (input.Kind == ColumnKind.Text)
            {
                buffer.Set(input.Name, row.GetText(input.Name));
            }
            else
            {
                buffer.Set(input.Name, row.GetVector(input.Name));
            }
        }

        return buffer;
    }

    private static long BytesAllocated(Predictor predictor, RowBuffer buffer)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int call = 0; call < Calls; call++)
        {
            predictor.Predict(buffer);
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private void EqualToBatch()
    {
        Transformer model = subject.Fit(Subject.Data);
        Frame unseen = SuiteData.Separated(rows: 101).ToFrame();
        Predictor predictor = model.CreatePredictor();
        RowBuffer[] buffers = [.. unseen.Collect(Subject.Quiet).Rows.Select(row => Fill(predictor, row))];
        var isKept = new bool[buffers.Length];

        new Cpu(4).For(buffers.Length, row => isKept[row] = predictor.Predict(buffers[row]));

        Answers.Of(model.Outputs, [.. buffers.Where((_, row) => isKept[row])]).MustMatch(Answers.Of(model, unseen), "Row by row");
    }

    private void NoAllocation()
    {
        Predictor predictor = subject.Fit(Subject.Data).CreatePredictor();
        RowBuffer buffer = Fill(predictor, Subject.Data.Head(1, Subject.Quiet).Rows.Single());

        // The first round makes the working memory.
        long least = Enumerable.Range(0, 3).Min(_ => BytesAllocated(predictor, buffer));

        Expect.That(least == 0, $"{Calls} predictions allocated {least} bytes. Keep working memory in StageRow.Scratch.");
    }
}
