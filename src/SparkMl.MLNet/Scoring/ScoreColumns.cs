namespace SparkMl.MLNet;

/// <summary>Gives a learner's answers the names, types and annotations that those of ML.NET's trainers have.</summary>
/// <param name="answers">The learner's outputs.</param>
/// <param name="input">The columns before them.</param>
internal sealed class ScoreColumns(Answers answers, DataViewSchema input)
{
    private const string PredictedLabel = "PredictedLabel";
    private const string Score = "Score";
    private const string Probability = "Probability";
    private const string SetId = "ScoreColumnSetId";

    /// <param name="label">The column of labels, whose type decides among the kinds of classification; or null.</param>
    public OutColumn[] List(ViewColumn? label)
    {
        if (answers.Labels is not { } labels)
        {
            return [Regression()];
        }

        if (label?.Source.Type is KeyDataViewType)
        {
            return Multiclass(ClassKeys.Of(labels, label));
        }

        bool isFlag = answers.Prediction.Type is BooleanType || label?.Field.Type is BooleanType;
        int[] flags = [labels.IndexOf(false), labels.IndexOf(true)];
        bool isBinary = isFlag && flags.Count(position => position >= 0) == labels.Count;
        return isBinary ? Binary(no: flags[0], yes: flags[1]) : Multiclass(ClassKeys.Of(labels));
    }

    private static double At(double[] probabilities, int label) => label < 0 ? 0 : probabilities[label];

    // ML.NET takes a score above 0 for true. This one is so wherever the model's threshold lies, and it grows with the probability.
    private static float Margin(bool isYes, double ofNo, double ofYes) => isYes
        ? Math.Max(float.Epsilon, (float)-Math.Log(Math.Max(ofNo, double.Epsilon)))
        : (float)Math.Log(Math.Clamp(ofYes, double.Epsilon, 1));

    private OutColumn Regression()
    {
        OutColumn numbers = new FrameTypes(answers.Prediction.Plain(), warn: null).Write(isExact: false);
        return numbers with { Name = Score, Annotations = Annotate("Regression", Score).ToAnnotations() };
    }

    private OutColumn[] Binary(int no, int yes)
    {
        const string Task = "BinaryClassification";
        DataViewSchema.Annotations.Builder ofProbability = Annotate(Task, Probability);
        ofProbability.AddPrimitiveValue("IsNormalized", BooleanDataViewType.Instance, true);
        return
        [
            new(PredictedLabel, BooleanDataViewType.Instance, cells => GetFlag(cells, yes), Annotate(Task, PredictedLabel).ToAnnotations()),
            new(Score, NumberDataViewType.Single, cells => GetMargin(cells, no, yes), Annotate(Task, Score).ToAnnotations()),
            new(Probability, NumberDataViewType.Single, cells => GetProbability(cells, yes), ofProbability.ToAnnotations()),
        ];
    }

    private OutColumn[] Multiclass(ClassKeys keys)
    {
        const string Task = "MulticlassClassification";
        int count = keys.Names.Count;
        DataViewSchema.Annotations.Builder ofLabel = Annotate(Task, PredictedLabel);
        ofLabel.Add(keys.Values, _ => true);
        DataViewSchema.Annotations.Builder ofScore = Annotate(Task, Score);
        ofScore.AddTexts(Annotating.SlotNames, count, key => keys.Names[key]);
        return
        [
            new(PredictedLabel, new KeyDataViewType(typeof(uint), count), cells => GetKey(cells, keys), ofLabel.ToAnnotations()),
            new(Score, new VectorDataViewType(NumberDataViewType.Single, count), cells => GetScores(cells, keys), ofScore.ToAnnotations()),
        ];
    }

    private ValueGetter<bool> GetFlag(IRowCells cells, int yes)
    {
        Func<int> readLabel = answers.ReadLabel(cells);
        return (ref flag) => flag = yes >= 0 && readLabel() == yes;
    }

    private ValueGetter<float> GetMargin(IRowCells cells, int no, int yes)
    {
        Func<int> readLabel = answers.ReadLabel(cells);
        Action<double[]> read = answers.ReadProbabilities(cells);
        var probabilities = new double[answers.Labels!.Count];
        return (ref score) =>
        {
            int label = readLabel();
            read(probabilities);
            score = label < 0 ? float.NaN : Margin(label == yes, At(probabilities, no), At(probabilities, yes));
        };
    }

    private ValueGetter<float> GetProbability(IRowCells cells, int yes)
    {
        Action<double[]> read = answers.ReadProbabilities(cells);
        var probabilities = new double[answers.Labels!.Count];
        return (ref probability) =>
        {
            read(probabilities);
            probability = (float)At(probabilities, yes);
        };
    }

    private ValueGetter<uint> GetKey(IRowCells cells, ClassKeys keys)
    {
        Func<int> readLabel = answers.ReadLabel(cells);
        return (ref key) => key = readLabel() is >= 0 and int label ? (uint)keys.IndexOfLabel[label] + 1 : 0;
    }

    // A key that no training row had gets 0.
    private ValueGetter<VBuffer<float>> GetScores(IRowCells cells, ClassKeys keys)
    {
        Action<double[]> read = answers.ReadProbabilities(cells);
        var probabilities = new double[answers.Labels!.Count];
        return (ref scores) =>
        {
            read(probabilities);
            VBufferEditor<float> editor = VBufferEditor.Create(ref scores, keys.Names.Count);
            editor.Values.Clear();
            for (int label = 0; label < probabilities.Length; label++)
            {
                editor.Values[keys.IndexOfLabel[label]] = (float)probabilities[label];
            }

            scores = editor.Commit();
        };
    }

    private DataViewSchema.Annotations.Builder Annotate(string task, string meaning)
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddPrimitiveValue(SetId, new KeyDataViewType(typeof(uint), int.MaxValue), LastSetId() + 1);
        annotations.AddText("ScoreColumnKind", task);
        annotations.AddText("ScoreValueKind", meaning);
        return annotations;
    }

    // The columns of one model share a number, and the highest marks the latest model.
    private uint LastSetId()
    {
        uint last = 0;
        foreach (DataViewSchema.Column column in input)
        {
            if (column.Annotations.Schema.GetColumnOrNull(SetId)?.Type.RawType == typeof(uint))
            {
                uint id = 0;
                column.Annotations.GetValue(SetId, ref id);
                last = Math.Max(last, id);
            }
        }

        return last;
    }
}
