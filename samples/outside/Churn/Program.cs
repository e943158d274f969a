// Learns from the customers in PostgreSQL who have stayed or left, and writes back what the others will do. See customers.sql.
using System.Data.Common;
using Npgsql;
using SparkMl;

if (args is not [string connectionString])
{
    Console.Error.WriteLine("Usage: Churn \"Host=localhost;Username=me;Database=shop\"");
    return 2;
}

await using var database = new NpgsqlConnection(connectionString);
await database.OpenAsync();

Frame known = await Query("SELECT plan, joined, fee, calls, left_us AS label FROM customers WHERE left_us IS NOT NULL ORDER BY id");
Frame[] parts = known.StratifiedSplit([0.8, 0.2], seed: 1);
PipelineModel model = new Pipeline(new TableFeaturizer(), new RandomForestClassifier { NumTrees = 50 }).Fit(parts[0]);
Console.WriteLine($"On unseen customers, the accuracy is {model.Transform(parts[1]).EvaluateClassifier().Accuracy:F2}.");

Frame open = await Query("SELECT id, plan, joined, fee, calls FROM customers WHERE left_us IS NULL");
Frame predictions = model.Transform(open).SelectAs(("id", "id"), ("will_leave", "prediction"), ("chance", "probability_1"));

await using DbDataReader rows = predictions.ToDataReader();
await using NpgsqlBinaryImporter copy =
    await database.BeginBinaryImportAsync("COPY churn_predictions (id, will_leave, chance) FROM STDIN (FORMAT BINARY)");
while (await rows.ReadAsync())
{
    await copy.StartRowAsync();
    await copy.WriteAsync(rows.GetInt64(0));
    await copy.WriteAsync(rows.GetBoolean(1));
    await copy.WriteAsync(rows.GetDouble(2));
}

Console.WriteLine($"Wrote {await copy.CompleteAsync()} predictions.");
return 0;

async Task<Frame> Query(string sql)
{
    await using var command = new NpgsqlCommand(sql, database);
    await using DbDataReader reader = await command.ExecuteReaderAsync();
    return await Frame.ReadAsync(reader);
}
