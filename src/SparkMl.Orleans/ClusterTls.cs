using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using SparkMl.IO;

namespace SparkMl.Cluster;

/// <summary>
/// Mutual TLS. Each side shows its certificate, and trusts exactly those that the authority has signed, whatever their names.
/// </summary>
/// <param name="Certificate">This side's certificate, with its private key.</param>
/// <param name="Authority">The certificate of an authority that signs for this cluster alone.</param>
public sealed record ClusterTls(X509Certificate2 Certificate, X509Certificate2 Authority)
{
    /// <summary>Reads PEM files.</summary>
    /// <exception cref="ClusterException">A file holds no such certificate or key.</exception>
    public static ClusterTls FromPem(string certificatePath, string keyPath, string authorityPath)
    {
        try
        {
            // Windows cannot use a key that was read from PEM for TLS until it has passed through PKCS #12.
            using var read = X509Certificate2.CreateFromPem(Files.ReadAllText(certificatePath), Files.ReadAllText(keyPath));
            return new(
                X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null),
                X509Certificate2.CreateFromPem(Files.ReadAllText(authorityPath)));
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new ClusterException($"{certificatePath}, {keyPath} and {authorityPath} cannot be used for TLS: {error.Message}", error);
        }
    }

    internal void Configure(TlsOptions options)
    {
        options.LocalCertificate = Certificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = ClusterHost.Name;
        options.RemoteCertificateValidation = (certificate, _, _) => IsTrusted(certificate);
    }

    private bool IsTrusted(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
