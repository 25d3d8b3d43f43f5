using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

/// <summary>A server's routes and its folder, as they were released.</summary>
public sealed class ServerPromiseTests : IDisposable
{
    private const int History = 28 * 24;

    /// <summary>In the midst of an incident, so that the folder holds an open alert and what is needed to end it.</summary>
    private const int Stored = History + 13;

    private static readonly TrafficData Data = DurabilityTests.WithIncidents(days: 29);
    private static readonly string[] Kept = ["readings", "events", "alerts", "scores", "forecast"];

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task The_routes_their_parameters_and_their_fields_are_as_recorded()
    {
        using var server = new RunningServer(_tool, ["--state", "state"]);
        JsonNode api = (await server.Get("/openapi.json")).Json;
        IEnumerable<string> routes =
            from path in api["paths"]!.AsObject()
            from method in path.Value!.AsObject()
            from parameter in (method.Value!["parameters"]?.AsArray() ?? []).Select(one => $" {one!["name"]}").Prepend("")
            select $"{method.Key} {path.Key}{parameter}";
        IEnumerable<string> fields =
            from schema in api["components"]!["schemas"]!.AsObject()
            from field in schema.Value!["properties"]!.AsObject()
            select $"{schema.Key} {field.Key}";
        string[] now = [.. routes.Concat(fields).Order(StringComparer.Ordinal)];

        Assert.Equal(Recorded.Lines("routes.txt", now), now);
    }

    [Fact]
    public async Task A_folder_of_format_version_1_opens_whole_and_its_open_alert_goes_on()
    {
        string recorded = Recorded.PathOf("server-v1", folder => Record(folder).Wait());
        foreach (string file in Directory.GetFiles(recorded, "*", SearchOption.AllDirectories))
        {
            _tool.Scratch.Write(Path.GetRelativePath(recorded, file), await File.ReadAllBytesAsync(file));
        }

        // However long ago it was recorded, the feed must not count as stopped.
        using var server = new RunningServer(_tool, ["model.ttft", "--state", "state", "--stale-after", "9999w"]);
        foreach (string route in Kept)
        {
            Assert.Equal(_tool.Read($"{route}.csv"), (await server.Get(PathOf(route))).Text);
        }

        Assert.Equal(1, (int)(await server.Health())["unsent_messages"]!);
        await server.Post(RunningServer.Csv(Data, Stored));
        Assert.Equal("2024-01-29T15:00:00", (string)Assert.Single(await server.Rows("/alerts"))!["ended"]!);
    }

    private static string PathOf(string route) => $"/{route}?format=csv{(route == "readings" ? "&sensor=a" : "")}";

    private static async Task Record(string folder)
    {
        using var tool = new Tool();
        new Profile().Fit(Data.Take(History), horizon: 2).Save(tool.Scratch["model.ttft"]);
        using var server = new RunningServer(
            tool,
            ["model.ttft", "--state", "state", "--webhook", LoopbackServer.ClosedAddress()]
        );
        await server.Post(RunningServer.Csv(Data, 0, History));
        await server.Post("""{"sensor": "b", "from": "2024-01-30", "kind": "works", "effect": 0.5}""", "/events");
        for (int step = History; step < Stored; step++)
        {
            await server.Post(RunningServer.Csv(Data, step, 1));
        }

        await server.Post("""{"alert": 1}""", "/events/acknowledge");
        foreach (string route in Kept)
        {
            tool.Scratch.Write($"{route}.csv", (await server.Get(PathOf(route))).Text);
        }

        server.Stop();
        foreach (string file in tool.Scratch.Files().Where(file => Path.GetFileName(file) != "lock"))
        {
            AtomicFile.Write(Path.Combine(folder, file), stream => stream.Write(File.ReadAllBytes(tool.Scratch[file])));
        }
    }
}
