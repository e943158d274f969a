using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SparkMl.Spark.Protocol;

namespace SparkMl.Spark.Tests.Client;

public class TlsTests
{
    private const string Token = "s3cr3t";

    [Fact]
    public void Tls_trusts_a_private_authority_only_when_told_to()
    {
        using X509Certificate2 authority = NewAuthority();
        using X509Certificate2 stranger = NewAuthority();
        using X509Certificate2 certificate = Issue(authority, IPAddress.Loopback);
        using var server = new FakeSpark(certificate);
        string parameters = $"use_ssl=true;token={Token}";

        server.Invoking(_ => server.Connect(parameters)).Should().Throw<SparkException>().WithMessage("*certificate*TrustedAuthorities*");
        server.Invoking(_ => server.Connect(parameters, new() { TrustedAuthorities = [stranger] })).Should().Throw<SparkException>();
        server.Invoking(_ => server.Connect()).Should().Throw<SparkException>().WithMessage("*whether it needs use_ssl=true*");
        server.Received<IRequest>().Should().BeEmpty();

        using SparkSession spark = server.Connect(parameters, new() { TrustedAuthorities = [authority] });
        server.Headers.GetValue("authorization").Should().Be($"Bearer {Token}");
    }

    [Fact]
    public async Task The_environment_may_name_a_file_of_authorities()
    {
        using X509Certificate2 authority = NewAuthority();
        using X509Certificate2 certificate = Issue(authority, IPAddress.Loopback);
        using var server = new FakeSpark(certificate);
        using var folder = new TempFolder();
        async Task<string> Greet(string file)
        {
            string? Variable(string name) => name == "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH" ? file : null;
            using var client = new SparkClient(ConnectionString.Parse($"{server.Address}/;use_ssl=true", Variable), new());
            return await client.GreetAsync(Timeout.InfiniteTimeSpan, CancellationToken.None);
        }

        (await Greet(folder.Write("authority.pem", authority.ExportCertificatePem()))).Should().Be("9.9.9");
        await FluentActions.Awaiting(() => Greet(folder.Write("text.pem", "text")))
            .Should().ThrowAsync<ParameterException>().WithMessage("*no PEM certificate*");
        await FluentActions.Awaiting(() => Greet(folder.PathOf("absent.pem")))
            .Should().ThrowAsync<ParameterException>().WithMessage("*cannot be read*");
    }

    [Fact]
    public void Tls_checks_the_name_and_never_falls_back_to_plain_text()
    {
        using X509Certificate2 authority = NewAuthority();
        using X509Certificate2 certificate = Issue(authority, IPAddress.IPv6Loopback);
        using var misnamed = new FakeSpark(certificate);
        using var plain = new FakeSpark();

        foreach (FakeSpark server in new[] { misnamed, plain })
        {
            server.Invoking(_ => server.Connect("use_ssl=true", new() { TrustedAuthorities = [authority] }))
                .Should().Throw<SparkException>().WithMessage("Cannot connect*speaks TLS*");
            server.Received<IRequest>().Should().BeEmpty();
        }
    }

    private static X509Certificate2 NewAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    private static X509Certificate2 Issue(X509Certificate2 authority, IPAddress address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Server", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(address);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 issued = request.Create(authority, authority.NotBefore, authority.NotAfter, [1]);
        using X509Certificate2 withKey = issued.CopyWithPrivateKey(key);

        // Windows serves TLS only with a key that was imported.
        return X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), password: null);
    }
}
