using System.Text.Json;
using SparkMl.Compare;

if (args is ["--child", string trialName, string childData, string childScratch])
{
    Measurement measured = Contests.All.SelectMany(contest => contest.Entrants).OfType<Entrant.Managed>()
        .First(entrant => entrant.Id == trialName).Work(new Folders(childData, childScratch));
    Console.WriteLine(JsonSerializer.Serialize(measured.WithOwnPeakMemory(), JsonSerializerOptions.Web));
    return 0;
}

if (args is not ["--data", string data, .. string[] wanted] || wanted.Except(Contests.All.Select(contest => contest.Name)).Any())
{
    IEnumerable<string> names = Contests.All.Select(contest => contest.Name).Distinct();
    Console.Error.WriteLine($"Usage: SparkMl.Compare --data FOLDER [{string.Join("] [", names)}]");
    return 2;
}

var folders = new Folders(Path.GetFullPath(data), Directory.CreateTempSubdirectory("sparkml-compare-").FullName);
try
{
    Console.WriteLine($"{Environment.ProcessorCount} cores, {SparkMl.Kernels.Cpu.WidestSupported}, .NET {Environment.Version}\n");
    Console.WriteLine(Contest.Header);
    foreach (Contest contest in Contests.All.Where(contest => wanted.Length == 0 || wanted.Contains(contest.Name)))
    {
        Console.WriteLine(contest.Run(folders));
    }

    return 0;
}
catch (EntrantFailedException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
finally
{
    Directory.Delete(folders.Scratch, recursive: true);
}
