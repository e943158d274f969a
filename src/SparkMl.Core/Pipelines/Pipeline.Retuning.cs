namespace SparkMl;

public sealed partial record Pipeline : IRetunable
{
    bool IRetunable.LearnsFrom(int child) => child < Stages.Count - 1;

    Transformer IRetunable.Retune(Transformer model, Func<IStage, Transformer, Transformer> retuneChild) =>
        new PipelineModel(Stages.Zip(((PipelineModel)model).Stages, retuneChild));
}
