namespace SparkMl.MLNet;

/// <summary>A model's outputs for the current row of its input. Each row is scored once, however many are read.</summary>
internal sealed class PredictedCells : IRowCells
{
    private readonly DataViewRow _input;
    private readonly Predictor _predictor;
    private readonly RowBuffer _buffer;
    private readonly Action[] _feeds;
    private long? _scoredPosition;
    private bool _isKept;

    public PredictedCells(BoundModel model, DataViewRow input)
    {
        _input = input;
        _predictor = model.Model.CreatePredictor();
        _buffer = _predictor.CreateBuffer();
        _feeds = [.. model.Inputs.Select((column, i) => column.Feed(input, _buffer, _predictor.Inputs[i].Name))];
    }

    public Schema Schema => _predictor.Outputs;

    public double GetNumber(int column) => Scored().GetNumber(Schema[column].Name);

    public long? GetWhole(int column) => Scored().GetWhole(Schema[column].Name);

    public string? GetText(int column) => Scored().GetText(Schema[column].Name);

    public IReadOnlyList<string?>? GetTokens(int column) => Scored().GetTokens(Schema[column].Name);

    public bool IsSparse(int column)
    {
        Scored();
        return _isKept && ViewColumn.IsWideVector(Schema[column].Width);
    }

    public ReadOnlySpan<double> GetVector(int column) => Scored().GetVector(Schema[column].Name);

    public SparseRow GetNonZeros(int column) => Scored().GetNonZeros(Schema[column].Name);

    private RowBuffer Scored()
    {
        long position = _input.Position;
        if (position != _scoredPosition)
        {
            foreach (Action feed in _feeds)
            {
                feed();
            }

            _isKept = _predictor.Predict(_buffer);
            _scoredPosition = position;
        }

        return _buffer;
    }
}
