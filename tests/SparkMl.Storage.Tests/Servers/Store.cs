using System.Reflection;
using System.Text;
using Amazon.Runtime;
using Amazon.S3;
using Azure.Storage.Blobs;
using SparkMl.Azure;
using SparkMl.Hdfs;
using SparkMl.S3;
using Xunit.Sdk;

namespace SparkMl.Storage.Tests;

public enum Kind
{
    Hdfs,
    S3,
    Azure,
}

/// <summary>Runs a theory on a kind of store. A real server is left to <c>SPARKML_SLOW=1</c>, but for one short test.</summary>
public sealed class OnAttribute : DataAttribute
{
    public OnAttribute(Kind kind, bool isSlow = true)
    {
        Kind = kind;
        IsSlow = isSlow && kind != Kind.Hdfs;
        Skip = !RealServers.Has(kind) ? "It needs the server of '.ci/stores install'." : IsSlow ? SlowFactAttribute.SkipReason : null;
    }

    public Kind Kind { get; }

    public bool IsSlow { get; }

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Kind]];
}

/// <summary>An empty folder on a server, reached over a <see cref="Wire" /> and under a scheme that no other test has.</summary>
internal sealed class Store : IDisposable
{
    private const string Bucket = "tests";

    private readonly string _folder = $"{Guid.NewGuid():N}";
    private readonly List<IDisposable> _owned = [];

    public Store(RealServers servers, Kind kind, double patienceSeconds = 60)
    {
        var patience = TimeSpan.FromSeconds(patienceSeconds);
        (FileSystem system, string address) = kind switch
        {
            Kind.S3 => OpenS3(servers, patience),
            Kind.Azure => OpenAzure(servers, patience),
            _ => OpenHdfs(patience),
        };
        Files.Register($"t{_folder}", system);
        Address = $"{address}/{_folder}";
        Root = $"t{_folder}{Address[Address.IndexOf(':')..]}";
    }

    public Wire Wire { get; } = new();

    /// <summary>The folder, for this process.</summary>
    public string Root { get; }

    /// <summary>The folder, for a process that has <see cref="Variables" />.</summary>
    public string Address { get; }

    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>Every file, hidden ones too, by its path from the root.</summary>
    public IEnumerable<string> Names => Walk(Root).Select(path => path[(Root.Length + 1)..]);

    public string PathOf(string name) => $"{Root}/{name}";

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Files.SystemOf(Root).Write(PathOf(name), stream => stream.Write(bytes), default);
        return PathOf(name);
    }

    public void Dispose() => _owned.ForEach(server => server.Dispose());

    private static IEnumerable<string> Walk(string folder) =>
        Files.List(folder).SelectMany(entry => entry.IsFolder ? Walk(entry.Path) : [entry.Path]);

    private T Own<T>(T server)
        where T : IDisposable
    {
        _owned.Add(server);
        return server;
    }

    private (FileSystem, string) OpenS3(RealServers servers, TimeSpan patience)
    {
        string url = Own(LoopbackServer.Before(servers.S3Url, Wire)).Url;
        var config = new AmazonS3Config
        {
            ServiceURL = url,
            ForcePathStyle = true,
            MaxErrorRetry = 0,
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
        };
        AmazonS3Client client = Own(new AmazonS3Client(new BasicAWSCredentials(RealServers.Account, RealServers.Secret), config));
        if (client.ListBucketsAsync().GetAwaiter().GetResult().Buckets is null or [])
        {
            client.PutBucketAsync(Bucket).GetAwaiter().GetResult();
        }

        Variables["AWS_ENDPOINT_URL"] = url;
        Variables["AWS_ACCESS_KEY_ID"] = RealServers.Account;
        Variables["AWS_SECRET_ACCESS_KEY"] = RealServers.Secret;
        return (new S3FileSystem(client, patience), $"s3://{Bucket}");
    }

    private (FileSystem, string) OpenAzure(RealServers servers, TimeSpan patience)
    {
        string url = Own(LoopbackServer.Before(servers.AzureUrl, Wire)).Url;
        string connection = $"AccountName={RealServers.Account};AccountKey={RealServers.Secret};BlobEndpoint={url}/{RealServers.Account}";
        var options = new BlobClientOptions(BlobClientOptions.ServiceVersion.V2023_11_03) { Retry = { MaxRetries = 0 } };
        var account = new BlobServiceClient(connection, options);
        account.GetBlobContainerClient(Bucket).CreateIfNotExists();
        Variables["AZURE_STORAGE_CONNECTION_STRING"] = connection;
        return (new AzureFileSystem(account, patience), $"az://{Bucket}");
    }

    private (FileSystem, string) OpenHdfs(TimeSpan patience)
    {
        WebHdfsServer server = Own(new WebHdfsServer(Wire) { Token = RealServers.Secret });
        Variables["SPARKML_WEBHDFS_URL"] = server.Url;
        Variables["SPARKML_WEBHDFS_TOKEN"] = RealServers.Secret;
        return (new HdfsFileSystem(new HdfsSettings { Url = server.Url, Token = RealServers.Secret }, patience), server.Root);
    }
}
