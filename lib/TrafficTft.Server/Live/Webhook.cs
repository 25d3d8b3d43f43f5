using System.Net.Http.Headers;

namespace TrafficTft.Server;

/// <summary>Posts the outbox in order. A message leaves it only once the receiver has answered with success.</summary>
internal sealed class Webhook(Uri address, Database database, Problems problems)
{
    private const string Source = "webhook";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    public async Task Run(CancellationToken stopping)
    {
        using var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !address.IsLoopback,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        };
        using var client = new HttpClient(handler) { Timeout = Patience };
        TimeSpan pause = ShortestPause;
        while (true)
        {
            string? failure = await SendAll(client, stopping);
            problems[Source] = failure is null
                ? null
                : $"The webhook does not take its messages, which are kept and sent again: {failure}";
            pause =
                failure is null ? ShortestPause
                : 2 * pause < LongestPause ? 2 * pause
                : LongestPause;
            await Task.Delay(pause, stopping);
        }
    }

    /// <summary>Why it had to stop, in words that leave out the address; null once the outbox is empty.</summary>
    private async Task<string?> SendAll(HttpClient client, CancellationToken stopping)
    {
        try
        {
            while (database.Read(First) is [var (number, id, json)])
            {
                using var request = new HttpRequestMessage(HttpMethod.Post, address)
                {
                    Content = new StringContent(json, new MediaTypeHeaderValue("application/json")),
                    Headers = { { "Idempotency-Key", id } },
                };
                using HttpResponseMessage reply = await client.SendAsync(
                    request,
                    HttpCompletionOption.ResponseHeadersRead,
                    stopping
                );
                if (!reply.IsSuccessStatusCode)
                {
                    return $"it answered {(int)reply.StatusCode}.";
                }

                database.Write(sql => sql.Run("DELETE FROM outbox WHERE number = $1", number));
            }

            return null;
        }
        catch (Exception error) when (!stopping.IsCancellationRequested)
        {
            return error switch
            {
                HttpRequestException failed => $"it cannot be reached ({failed.HttpRequestError}).",
                OperationCanceledException => $"it gave no answer in {Words.Duration(Patience)}.",
                _ => error.Message,
            };
        }
    }

    private static (long, string, string)[] First(Transaction sql) =>
        [
            .. sql.Rows(
                row => (row.GetInt64(0), row.GetString(1), row.GetString(2)),
                "SELECT * FROM outbox ORDER BY number LIMIT 1"
            ),
        ];
}
