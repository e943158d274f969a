// Serves a Spark folder or a .sparkml file, and reloads it when it changes: dotnet run -- --model PATH [--urls http://127.0.0.1:5080]
using SparkMl.Spark;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
string model = builder.Configuration["model"] ?? "model.sparkml";
builder.Services.AddSparkMlModel("model", model, new() { Loader = (path, stop) => SparkModel.LoadAny(path, cancellation: stop) });

WebApplication app = builder.Build();
app.MapSparkMlModel("/predict", "model");
app.Run();
