using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace TrafficTft.Tests;

/// <summary>The far end of a webhook, on loopback.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly ConcurrentQueue<JsonNode> _taken = new();

    public Receiver()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(Take);
        _app.StartAsync().Wait();
    }

    public string Address => _app.Urls.Single();

    /// <summary>Whether it takes a message and never answers.</summary>
    public bool Stalls { get; set; }

    public bool IsStalling { get; private set; }

    /// <summary>Each once, as a receiver tells by its id.</summary>
    public JsonNode[] Messages => [.. _taken.DistinctBy(message => (string)message["id"]!)];

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task Take(HttpContext context)
    {
        IsStalling = Stalls;
        await Task.Delay(Stalls ? Timeout.Infinite : 0, context.RequestAborted);
        _taken.Enqueue((await JsonNode.ParseAsync(context.Request.Body))!);
    }
}
