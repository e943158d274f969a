namespace SparkMl.Tests;

/// <summary>What every estimator promises.</summary>
public class ConformanceTests
{
    public static TheoryData<string> Names => Subjects.Names;

    [Fact]
    public void Every_public_estimator_is_a_subject()
    {
        IEnumerable<Type> estimators = new[] { typeof(Frame).Assembly, typeof(Pca).Assembly }
            .SelectMany(assembly => assembly.GetExportedTypes())
            .Where(type => type.IsSubclassOf(typeof(Estimator)) && !type.IsAbstract);

        estimators.Should().BeSubsetOf(Subjects.All.Values.Select(subject => subject.Estimator.GetType()));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void No_rows_are_a_clear_error_to_fit_and_no_rows_to_transform(string name)
    {
        Subject subject = Subjects.All[name];
        Frame[] empties = [Subjects.Data().Filter(_ => false), Frame.From(Subjects.Data().Head(0))];
        Transformer model = subject.Estimator.Fit(Subjects.Data());
        foreach (Frame empty in empties)
        {
            model.Transform(empty).Collect().RowCount.Should().Be(0);
            if (subject.NeedsRows)
            {
                subject.Estimator.Invoking(it => it.Fit(empty)).Should().Throw<BadDataException>().WithMessage("*: There are no rows*");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_row_gives_finite_answers(string name) => AssertFinite(name, Subjects.Data(rows: 1));

    [Theory]
    [MemberData(nameof(Names))]
    public void One_class_gives_finite_answers(string name) => AssertFinite(name, Subjects.Data(classes: 1));

    [Theory]
    [MemberData(nameof(Names))]
    public void Constant_columns_give_finite_answers(string name)
    {
        AssertFinite(name, Subjects.Data(alter: (i, value) => i == 1 ? 0.1 : value));
        AssertFinite(name, Subjects.Data(alter: (_, _) => 7));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_missing_value_is_either_data_or_an_error_with_its_row(string name)
    {
        Subject subject = Subjects.All[name];
        Frame holed = Subjects.Data(holesIn: subject.Input);
        Action fit = () => subject.Estimator.Fit(holed).Transform(holed).Collect();
        Action score = () => subject.Estimator.Fit(Subjects.Data()).Transform(holed).Collect();
        foreach (Action use in new[] { fit, score })
        {
            if (subject.TakesMissing)
            {
                use.Should().NotThrow();
            }
            else
            {
                use.Should().Throw<BadDataException>().WithMessage($"*: Row 100: *'{subject.Input}'*missing*");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_wrong_schema_fails_before_any_row_is_computed(string name)
    {
        Subject subject = Subjects.All[name];
        static Frame Trap(Frame frame) => frame.Filter(_ => throw new InvalidOperationException("A row was computed."));
        Frame absent = Trap(Subjects.Data().Select("label"));
        Transformer model = subject.Estimator.Fit(Subjects.Data());

        subject.Estimator.Invoking(it => it.Fit(absent)).Should().Throw<SchemaException>().Which.Stage.Should().NotBeNull();
        model.Invoking(it => it.Transform(absent)).Should().Throw<SchemaException>().WithMessage($"*no column '{subject.Input}'*");
        if (subject.Input == "features")
        {
            model.Invoking(it => it.Transform(Trap(Subjects.Data(width: 4))))
                .Should().Throw<SchemaException>().WithMessage("*'features' holds vectors of length 4, but must hold vectors of length 5.");
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_schema_promised_before_fitting_is_the_one_delivered(string name)
    {
        Estimator estimator = Subjects.All[name].Estimator;
        Frame data = Subjects.Data();

        estimator.Fit(data).Transform(data).Schema.Should().Equal(estimator.TransformSchema(data.Schema), (delivered, promised) =>
            (delivered.Name, delivered.Kind) == (promised.Name, promised.Kind)
                && (promised.Width == Field.UnknownWidth || promised.Width == delivered.Width));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Cancelling_stops_fitting_and_scoring_midway(string name)
    {
        Subject subject = Subjects.All[name];
        Transformer model = subject.Estimator.Fit(Subjects.Data());
        static void AssertStops(Action<Job> work)
        {
            using var source = new CancellationTokenSource();
            Job job = Make.On(1) with { Cancellation = source.Token, Progress = new OnProgress(_ => source.Cancel()) };
            work.Invoking(it => it(job)).Should().Throw<OperationCanceledException>();
        }

        AssertStops(job => model.Transform(Subjects.Data()).Collect(job));
        AssertStops(job =>
            subject.Estimator.Fit(Subjects.Data(), subject.NeedsRows ? job : job with { Cancellation = new(canceled: true) }));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_saved_model_loads_whole(string name)
    {
        using var folder = new TempFolder();
        Frame data = Subjects.Data();
        Transformer model = Subjects.All[name].Estimator.Fit(data);

        model.Save(folder.PathOf("model.sparkml"));
        Transformer loaded = Transformer.Load(folder.PathOf("model.sparkml"), Registry.BuiltIn);

        Make.Cells(loaded.Transform(data)).Should().Equal(Make.Cells(model.Transform(data)));
        loaded.Describe().ToJsonString().Should().Be(model.Describe().ToJsonString());
        Make.Bytes(loaded).Should().Equal(Make.Bytes(model));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Threads_and_the_wire_change_no_byte(string name)
    {
        Estimator estimator = Subjects.All[name].Estimator;
        Frame data = Subjects.Data(rows: 1500).Repartition(18);
        Transformer reference = estimator.Fit(data, Make.On(1));
        object?[] answers = Make.Cells(reference.Transform(data), Make.On(1));
        foreach (Job job in new[] { Make.On(2), Make.On(7), new Job { Engine = new WireEngine(Registry.BuiltIn) } })
        {
            Transformer model = estimator.Fit(data, job);

            Make.Bytes(model).Should().Equal(Make.Bytes(reference));
            Make.Cells(model.Transform(data), job).Should().Equal(answers);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void How_values_are_stored_changes_no_byte(string name)
    {
        Partition narrow = Subjects.Data(alter: (_, value) => Math.Round(10 * value)).Collect();
        var wide = new Partition(
            narrow.Schema,
            narrow.Columns.Select(column => column is NumericColumn numbers ? NumericColumn.Of(numbers.ToArray(), numbers.Width) : column));
        Estimator estimator = Subjects.All[name].Estimator;

        Make.Bytes(estimator.Fit(Frame.From(wide))).Should().Equal(Make.Bytes(estimator.Fit(Frame.From(narrow))));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Single_rows_on_many_threads_equal_the_batch(string name)
    {
        Transformer model = Subjects.All[name].Estimator.Fit(Subjects.Data());
        Frame unseen = Subjects.Data(rows: 101);
        Predictor predictor = model.CreatePredictor();
        Row[] batch = [.. model.Transform(unseen).Collect().Rows];

        RowBuffer[] singles = [.. unseen.Collect().Rows.Select(row => Fill(predictor, row))];
        new Cpu(4).For(singles.Length, row => predictor.Predict(singles[row]));

        foreach (Field output in model.Outputs)
        {
            if (output.Kind == ColumnKind.Text)
            {
                singles.Select(single => single.GetText(output.Name)).Should().Equal(batch.Select(row => row.GetText(output.Name)));
            }
            else
            {
                singles.SelectMany(single => single.GetVector(output.Name).ToArray())
                    .Should().Equal(batch.SelectMany(row => row.GetVector(output.Name)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Predicting_a_row_allocates_nothing(string name)
    {
        Predictor predictor = Subjects.All[name].Estimator.Fit(Subjects.Data()).CreatePredictor();
        RowBuffer buffer = Fill(predictor, Subjects.Data().Head(1).Rows.Single());
        long LeastOfThree() => Enumerable.Range(0, 3).Min(_ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int call = 0; call < 100; call++)
            {
                predictor.Predict(buffer);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        });

        // The first round makes the working memory.
        LeastOfThree().Should().Be(0);
    }

    private static RowBuffer Fill(Predictor predictor, Row row) => predictor.Inputs.Aggregate(predictor.CreateBuffer(), (buffer, field) =>
        field.Kind == ColumnKind.Text
            ? buffer.Set(field.Name, row.GetText(field.Name))
            : buffer.Set(field.Name, row.GetVector(field.Name)));

    private static void AssertFinite(string name, Frame training)
    {
        Transformer model = Subjects.All[name].Estimator.Fit(training);

        Make.Cells(Make.Reload(model).Transform(training)).Should().NotContainNulls()
            .And.Subject.OfType<double>().Should().NotBeEmpty().And.OnlyContain(value => double.IsFinite(value));
    }
}
