using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace TrafficTft.Server;

/// <summary>Marks a route that holds no data, and so needs no token: the page's own files.</summary>
internal sealed record Public;

/// <summary>What every request passes before its route: the rate, its host and origin, and the token. It also words each failure.</summary>
internal sealed class Guards(ServerOptions options, Problems problems) : IDisposable
{
    private readonly bool _isOnLoopback = IsOnLoopback(options.Urls);

    /// <summary>Hashes have one length, so comparing them tells nothing by its time.</summary>
    private readonly byte[]? _tokenHash = options.Token is null ? null : HashOf(options.Token);

    private readonly PartitionedRateLimiter<IPAddress> _rate = PartitionedRateLimiter.Create<IPAddress, IPAddress>(client =>
        RateLimitPartition.GetTokenBucketLimiter(client, _ => new()
            {
                TokenLimit = 2 * options.MostRate,
                TokensPerPeriod = options.MostRate,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            })
    );

    /// <exception cref="BadInputException">An address is none, or lies beyond this computer and there is no token.</exception>
    public static void Check(ServerOptions options) =>
        BadInputException.ThrowUnless(
            IsOnLoopback(options.Urls) || options.Token is not null,
            $"Other computers could reach {options.Urls}, so the server needs a token. Set {ServerOptions.TokenVariable} to a long random text, or leave --urls out."
        );

    public async Task Pass(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers.ContentSecurityPolicy =
            "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'";
        try
        {
            Admit(context);
            await next(context);
            if (
                context.Response is
                { HasStarted: false, StatusCode: StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed }
            )
            {
                throw new RefusedException(
                    context.Response.StatusCode,
                    "There is no such route, or it takes another method. /openapi.json lists them all."
                );
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone.
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            (context.Response.StatusCode, string message) = Explain(error, context);
            await context.Response.WriteAsJsonAsync(new Refusal(message), Replies.Json);
        }
    }

    public void Dispose() => _rate.Dispose();

    private static byte[] HashOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static bool IsOnLoopback(string urls)
    {
        string[] hosts = Array.ConvertAll(urls.Split(';'), url =>
            Uri.TryCreate(url.Replace("//*", "//0.0.0.0").Replace("//+", "//0.0.0.0"), UriKind.Absolute, out Uri? address)
            && address is { Scheme: "http", PathAndQuery: "/", UserInfo: "" }
                ? BindingAddress.Parse(url).Host
                : throw new BadInputException(
                    $"--urls takes addresses such as {ServerOptions.UsualUrl}, and not '{url}'. For HTTPS, put a reverse proxy in front."
                )
        );
        return hosts.All(IsLoopback);
    }

    private void Admit(HttpContext context)
    {
        HttpRequest request = context.Request;
        using RateLimitLease lease = _rate.AttemptAcquire(context.Connection.RemoteIpAddress ?? IPAddress.None);
        if (!lease.IsAcquired)
        {
            context.Response.Headers.RetryAfter = "1";
            throw new RefusedException(
                StatusCodes.Status429TooManyRequests,
                $"An address may send {Words.Count(options.MostRate, "request")} a second. Wait, and send more rows in each."
            );
        }

        // Otherwise any web page that the operator opens could reach the server through the browser.
        bool isOwnOrigin = request.Headers.Origin is [] || request.Headers.Origin == $"http://{request.Host}";
        if (_isOnLoopback && !(IsLoopback(request.Host.Host) && isOwnOrigin))
        {
            throw new RefusedException(
                StatusCodes.Status403Forbidden,
                "The request's Host or Origin is not this server's. Reach it as 127.0.0.1 or localhost, from its own page or a program."
            );
        }

        bool hasToken =
            request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var token]
            && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(HashOf(token), _tokenHash);
        if (_tokenHash is not null && !hasToken && context.GetEndpoint()?.Metadata.GetMetadata<Public>() is null)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            throw new RefusedException(
                StatusCodes.Status401Unauthorized,
                "This server needs its token. Send the header Authorization: Bearer TOKEN."
            );
        }
    }

    private (int Status, string Message) Explain(Exception error, HttpContext context)
    {
        switch (error)
        {
            case RefusedException refused:
                return (refused.Status, refused.Message);
            case BadInputException:
                return (StatusCodes.Status400BadRequest, error.Message);
            case BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }:
                long? limit = context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;
                return (
                    StatusCodes.Status413PayloadTooLarge,
                    $"The body is larger than the limit of {Words.Count(limit ?? 0, "byte")}. Split it; readings may also be compressed with gzip, or given through --watch."
                );
            case BadHttpRequestException malformed:
                return (
                    malformed.StatusCode,
                    $"The request cannot be read: {malformed.Message} /openapi.json has each parameter's type."
                );
            case var _ when Database.IsFailure(error):
                problems[Problems.Storage] = Replies.CannotStore(error);
                return (StatusCodes.Status507InsufficientStorage, Replies.CannotStore(error));
            default:
                options.Log($"error: {error}");
                return (StatusCodes.Status500InternalServerError, "The server has a fault. Its log has the details.");
        }
    }
}
