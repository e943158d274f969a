using System.Runtime.CompilerServices;
using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>Surveys the columns that may hold dates, amounts or another type that is written as text, chunk by chunk.</summary>
/// <remarks>A chunk surveys a column only if one of its first words hints at a type, so plain text and numbers cost nothing.</remarks>
internal sealed class CsvSurveys(CsvLayout layout, ReadOptions options)
{
    private readonly bool[] _matchesGivenFormat = layout.ColumnsMatching(options.DatePattern);
    private readonly List<TextChunk> _chunks = [];
    private readonly List<Survey?[]?> _ofChunks = [];

    /// <summary>Surveys a chunk that has been tallied, on any thread. Null if no column needs it.</summary>
    public Survey?[]? Take(CsvChunkRows rows, CellTally[] tallies)
    {
        Survey?[]? surveys = null;
        for (int column = 0; column < tallies.Length; column++)
        {
            if (Start(column, tallies[column]) is { } survey)
            {
                surveys ??= new Survey?[tallies.Length];
                surveys[column] = survey;
            }
        }

        return surveys is null ? null : Run(rows, surveys);
    }

    /// <summary>Takes the surveys of the next chunk.</summary>
    public void Add(TextChunk chunk, Survey?[]? surveys)
    {
        _chunks.Add(chunk);
        _ofChunks.Add(surveys);
    }

    /// <summary>Each column's survey over the chunks of all workers. Chunks that saw no hint, or another, are read again.</summary>
    public Survey?[] Complete(SurveyHint[] hints, Input input)
    {
        Survey?[] own = StartWhole(hints);
        input.Job.Cpu.For(_chunks.Count, index => _ofChunks[index] = FillIn(_ofChunks[index], own, _chunks[index], input.Job));
        foreach (Survey?[]? surveys in _ofChunks)
        {
            ColumnSurveys.Add(own, surveys!);
        }

        // A survey that has travelled no longer knows the rules.
        Survey?[] wholes = StartWhole(hints);
        ColumnSurveys.Add(wholes, input.Merge(new ColumnSurveys(own)).Surveys);
        return wholes;
    }

    [MethodImpl(Simd.Hot)]
    private static Survey?[] Run(CsvChunkRows rows, Survey?[] surveys)
    {
        CsvPart part = rows.Part;
        List<int> cells = [];
        for (int cell = 0; cell < part.Columns.Length; cell++)
        {
            if (surveys[part.Columns[cell]] is not null)
            {
                cells.Add(cell);
            }
        }

        using CsvCells batch = rows.Split();
        bool isHopeful = cells.Count > 0;
        while (isHopeful && rows.MoveNext(batch, rows.Count))
        {
            for (int row = 0; isHopeful && row < batch.RowCount; row++)
            {
                if (batch.Widths[row] < part.Shape.Width)
                {
                    continue;
                }

                isHopeful = false;
                foreach (int cell in cells)
                {
                    Survey survey = surveys[part.Columns[cell]]!;
                    survey.Add(batch.FirstRow + row, batch.Content(row, part.Shape.FirstCell + cell));
                    isHopeful |= !survey.IsHopeless;
                }
            }
        }

        Finish(rows, surveys);
        return surveys;
    }

    private static void Finish(CsvChunkRows rows, Survey?[] surveys)
    {
        foreach ((int column, string value) in rows.Part.Keys)
        {
            surveys[column]?.Add(0, value);
        }

        foreach (Survey? survey in surveys)
        {
            survey?.Finish(rows.Place);
        }
    }

    private Survey? Start(int column, CellTally tally)
    {
        if (layout.Expected[column] is not null)
        {
            return tally.FirstAmount is null ? Survey.ForExpected(RulesOf(column)) : new AmountSurvey(RulesOf(column));
        }

        Survey? survey = _matchesGivenFormat[column] ? new DateSurvey(RulesOf(column)) : null;
        for (int i = 0; survey is null && i < tally.DistinctWords.Count; i++)
        {
            survey = Survey.ForCell(tally.DistinctWords[i], RulesOf(column));
        }

        return survey;
    }

    private SurveyRules RulesOf(int column) => new(layout.Markers, options.DatePattern, layout.Expected[column]);

    private Survey?[] StartWhole(SurveyHint[] hints)
    {
        var wholes = new Survey?[hints.Length];
        for (int column = 0; column < wholes.Length; column++)
        {
            bool isHopeless = hints[column].IsHopeless && layout.Expected[column] is null;
            wholes[column] = isHopeless || hints[column].Sort == SurveySort.None ? null : Survey.Of(hints[column].Sort, RulesOf(column));
        }

        return wholes;
    }

    private Survey?[] FillIn(Survey?[]? taken, Survey?[] wholes, TextChunk chunk, Job job)
    {
        taken ??= new Survey?[wholes.Length];
        var lacking = new Survey?[wholes.Length];
        for (int column = 0; column < wholes.Length; column++)
        {
            if (wholes[column] is { } whole && taken[column]?.Sort != whole.Sort)
            {
                lacking[column] = Survey.Of(whole.Sort, RulesOf(column));
                taken[column] = lacking[column];
            }
        }

        if (Array.Exists(lacking, survey => survey is not null))
        {
            chunk.ParseAgain((_, bytes) => Run(new CsvChunkRows(layout, chunk, bytes), lacking), job.Cancellation);
        }

        return taken;
    }
}

/// <summary>Each column's survey, if it has one, over some neighbouring chunks.</summary>
internal sealed partial record ColumnSurveys(Survey?[] Surveys) : IMergeable<ColumnSurveys>
{
    public static void Add(Survey?[] sums, Survey?[] later)
    {
        for (int column = 0; column < sums.Length; column++)
        {
            sums[column]?.Add(later[column]!);
        }
    }

    public ColumnSurveys Merge(ColumnSurveys later)
    {
        Add(Surveys, later.Surveys);
        return this;
    }
}
