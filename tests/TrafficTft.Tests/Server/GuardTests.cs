using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

/// <summary>The server's limits and refusals.</summary>
public sealed class GuardTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("needs a token", "--state", "state", "--urls", "http://0.0.0.0:0")]
    [InlineData("needs a token", "--state", "state", "--urls", "http://127.0.0.1:0;http://*:0")]
    [InlineData("reverse proxy", "--state", "state", "--urls", "https://127.0.0.1:0")]
    [InlineData("--state city")]
    [InlineData("no folder 'in'", "--state", "state", "--watch", "in")]
    [InlineData("two folders apart", "--state", "state", "--watch", ".")]
    [InlineData("starts with http", "--state", "state", "--webhook", "file:///hook")]
    [InlineData("Leave out --state", "--demo", "--state", "state")]
    public void Flags_that_cannot_serve_are_refused_before_anything_listens_or_is_written(string message, params string[] flags)
    {
        _tool.Variables["TRAFFIC_TFT_TOKEN"] = null;

        Assert.Contains(message, _tool.Run(["serve", .. flags]).Expect(2).Error);
        Assert.False(Directory.Exists(_tool.Scratch["state"]));
    }

    [Fact]
    public async Task Foreign_hosts_and_origins_large_bodies_new_sensors_and_unknown_parameters_are_refused()
    {
        using var server = new RunningServer(_tool, ["--state", "state", "--max-sensors", "4"]);
        string row = "sensor,time,value\nnorth,2024-01-03T00:00,5";
        await server.Post(RunningServer.Csv(Commuters.Days(2)));

        (await server.Send("GET", "/readings", null, ("Host", "elsewhere.example"))).Expect(403);
        (await server.Send("POST", "/readings", row, ("Origin", "http://elsewhere.example"))).Expect(403);
        (await server.Send("POST", "/readings", row, ("Origin", "http://127.0.0.1:1"))).Expect(403);
        (await server.Send("POST", "/readings", row, ("Origin", "null"))).Expect(403);
        Assert.Empty(await server.Rows("/readings?from=2024-01-03"));
        (await server.Send("POST", "/readings", row, ("Origin", server.Address))).Expect(200);

        JsonNode receipt = await server.Post(
            $"{row}\n{new string('x', 201)},2024-01-03T00:00,5\nfourth,2024-01-03T00:00,5\nzeta,2024-01-03T00:00,5"
        );
        Assert.Equal((2, 2, "fourth"), ((int)receipt["taken"]!, (int)receipt["refused"]!, (string)receipt["new_sensors"]![0]!));
        Assert.Contains("200 characters", (string)receipt["refusals"]![0]!["cause"]!);
        Assert.Contains("--max-sensors", (string)receipt["refusals"]![1]!["cause"]!);

        Assert.Contains("It has sensor,", (await server.Get("/forecast?sensors=north", 400)).Text);
        Assert.Contains("no sensor 'nowhere'", (await server.Get("/forecast?sensor=nowhere", 404)).Text);
        Assert.Contains("json or csv", (await server.Get("/alerts?format=geojson", 400)).Text);
        Assert.Contains(
            "at most 25",
            (await server.Get($"/forecast?levels={string.Join(',', Enumerable.Repeat("0.5", 26))}", 400)).Text
        );
        Assert.Contains("--groups", (await server.Get("/forecast?groups=true", 400)).Text);
        Assert.Contains("openapi.json", (await server.Get("/nothing", 404)).Text);
        Assert.Contains(
            "65,536 bytes",
            (string)(await server.Post($"{{\"kind\": \"{new string('x', 70_000)}\"}}", "/events", 413))["error"]!
        );
        Assert.Contains("cannot listen", _tool.Run("serve", "--state", "other", "--urls", server.Address).Expect(2).Error);

        // The length alone is refused, before any of the body is sent.
        using var client = new TcpClient("127.0.0.1", new Uri(server.Address).Port);
        await client
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes("POST /readings HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100000001\r\n\r\n")
            );
        using var reply = new StreamReader(client.GetStream());
        Assert.Matches("(?s)^HTTP/1.1 413 .*100,000,000 bytes", await reply.ReadToEndAsync());
    }

    [Fact]
    public async Task A_token_guards_every_route_with_data_and_is_never_logged_and_a_flood_is_turned_away()
    {
        const string Token = "correct-horse-battery";
        _tool.Variables["TRAFFIC_TFT_TOKEN"] = Token;
        using var server = new RunningServer(_tool, ["--state", "state", "--max-rate", "20"]);
        (string, string) bearer = ("Authorization", $"Bearer {Token}");

        foreach (
            string path in new[]
            {
                "/readings",
                "/forecast",
                "/alerts",
                "/events",
                "/health",
                "/metrics",
                "/page/state",
                "/page/network",
            }
        )
        {
            await server.Get(path, 401);
        }

        (await server.Send("GET", "/health", null, ("Authorization", $"Bearer {Token}s"))).Expect(401);
        Assert.Contains("bearer", (await server.Send("GET", "/openapi.json", null, bearer)).Expect(200).Text);
        await server.Get("/");

        Reply[] flood = await Task.WhenAll(Enumerable.Range(0, 300).Select(_ => server.Send("GET", "/events", null, bearer)));
        Assert.Contains("20 requests a second", flood.First(reply => (int)reply.Status == 429).Text);
        await RunningServer.Until(async () => (int)(await server.Send("GET", "/events", null, bearer)).Status == 200);
        Assert.DoesNotContain(Token, server.Kill());
    }
}
