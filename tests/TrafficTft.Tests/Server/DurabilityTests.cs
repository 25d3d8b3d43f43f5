using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

/// <summary>Nothing that the server has accepted is lost: through kills, a full disk, and a receiver that is down.</summary>
public sealed class DurabilityTests : IDisposable
{
    private const int History = 28 * 24;

    private static readonly string[] State = ["--state", "state"];

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Twenty_kills_under_a_steady_feed_lose_no_reading_and_no_alert_and_raise_none_twice()
    {
        Needs.Time();
        const int Kills = 20;
        TrafficData data = WithIncidents(days: 40);
        data.WriteCsv(_tool.Scratch["all.csv"]);
        new Tft().Quick().Fit(data.Take(History), horizon: 6).Save(_tool.Scratch["model.ttft"]);
        await using var receiver = new Receiver();
        string[] arguments = ["model.ttft", .. State, "--webhook", receiver.Address];
        var random = new SeededRandom(1);
        int accepted = 0;
        async Task FeedUpTo(RunningServer server, int end)
        {
            while (accepted < end)
            {
                // Single steps wait for their forecasts, and pairs of steps do not.
                int count = accepted == 0 ? History : Math.Min(end - accepted, accepted % 5 == 0 ? 2 : 1);
                await server.Post(RunningServer.Csv(data, accepted, count));
                accepted += count;
            }
        }

        for (int kill = 1; kill <= Kills; kill++)
        {
            using var server = new RunningServer(_tool, arguments);
            HashSet<string> stored = [.. (await server.Get("/readings?format=csv")).Text.Split('\n')];
            Assert.Subset(stored, accepted == 0 ? [] : RunningServer.Csv(data, 0, accepted).Split('\n').ToHashSet());

            // Every third kill comes as the server starts, and the others in the midst of the feed.
            int share = History + (kill * (data.Steps - History) / (Kills + 1));
            await FeedUpTo(server, kill % 3 == 0 ? accepted : share - 8);
            Task feeding = FeedUpTo(server, share + 8);
            await Task.Delay(random.Next(kill % 3 == 0 ? 600 : 80));
            server.Kill();
            await feeding.ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
            );
        }

        using var last = new RunningServer(_tool, arguments);
        await FeedUpTo(last, data.Steps);
        _tool.Run("forecast", "model.ttft", "all.csv", "--out", "forecast.csv").Expect(0);
        _tool.Run("alerts", "model.ttft", "all.csv", "--steps", $"{data.Steps - History}", "--out", "alerts.csv").Expect(0);
        string[] alerts = File.ReadAllLines(_tool.Scratch["alerts.csv"]);
        string[] served = (await last.Get("/alerts?format=csv")).Text.TrimEnd().Split('\n');
        await RunningServer.Until(async () => (long)(await last.Health())["unsent_messages"]! == 0);

        Assert.Equal(_tool.Read("forecast.csv"), (await last.Get("/forecast?format=csv")).Text);
        Assert.InRange(alerts.Length, 12, 100);
        Assert.Equal(alerts.Order(), served.Select(line => string.Join(',', line.Split(',')[..^2])).Order());
        Assert.Equal(
            Enumerable.Range(1, alerts.Length - 1).Select(id => $"{id}: opened ended"),
            receiver
                .Messages.GroupBy(message => (int)message["alert"]!["id"]!, message => message["event"])
                .Select(told => $"{told.Key}: {string.Join(' ', told)}")
        );
    }

    [Fact]
    public async Task A_full_disk_refuses_a_request_whole_and_the_server_recovers_with_no_restart()
    {
        // A limit on the size of files fails writes as a full disk does. The runtime's own code must not count against it.
        string prlimit = Needs.Program("prlimit");
        _tool.Variables["DOTNET_EnableWriteXorExecute"] = "0";
        TrafficData data = Commuters.Days(60);
        using var server = new RunningServer(_tool, State, shell: "trap '' XFSZ");
        await server.Post(RunningServer.Csv(data, 0, History));
        await server.Get("/forecast");
        void Limit(string bytes) => Command.Run(prlimit, ["--pid", $"{server.ProcessId}", $"--fsize={bytes}:"]).Expect(0);

        Limit($"{new FileInfo(_tool.Scratch["state/state.db-wal"]).Length}");
        JsonNode refusal = await server.Post(RunningServer.Csv(data, History), status: 507);
        Assert.Contains("disk may be full", (string)refusal["error"]!);
        Assert.Equal("failing", (string)(await server.Get("/health", 503)).Json["status"]!);
        Assert.Equal(3 * History, (await server.Rows("/readings")).Count);
        await server.Get("/forecast");

        // Now even the body finds no room.
        Limit("100");
        await server.Post(RunningServer.Csv(data, History), status: 507);

        Limit("unlimited");
        await server.Post(RunningServer.Csv(data, History));
        Assert.Equal(3 * data.Steps, (await server.Rows("/readings")).Count);
        Assert.Equal(data.Times.Format(data.Steps - 1), (string)(await server.Rows("/forecast"))[0]!["origin"]!);
        await server.Get("/health");
    }

    [Fact]
    public async Task A_receiver_that_is_down_or_slow_holds_nothing_up_and_gets_its_messages_after_a_restart()
    {
        Needs.Time();
        TrafficData data = WithIncidents(days: 31);
        await using var receiver = new Receiver { Stalls = true };
        using (var server = new RunningServer(_tool, [.. State, "--webhook", $"{LoopbackServer.ClosedAddress()}/secret-path"]))
        {
            await server.Post(RunningServer.Csv(data, 0, History));
            await server.Post(RunningServer.Csv(data, History, 24));
            await RunningServer.Until(async () => (await server.Health())["problems"]!.AsArray().Count > 0);
            Assert.DoesNotContain("secret-path", (await server.Get("/health")).Text + server.Kill());
        }

        using (var server = new RunningServer(_tool, [.. State, "--webhook", receiver.Address]))
        {
            await RunningServer.Until(() => Task.FromResult(receiver.IsStalling));
            await server.Post(RunningServer.Csv(data, History + 24));
            Assert.NotEmpty(await server.Rows("/alerts?from=2024-01-30"));
            Assert.Empty(receiver.Messages);
        }

        receiver.Stalls = false;
        using var last = new RunningServer(_tool, [.. State, "--webhook", receiver.Address]);
        await RunningServer.Until(async () => (long)(await last.Health())["unsent_messages"]! == 0);
        JsonArray alerts = await last.Rows("/alerts");
        Assert.Equal(
            alerts.Select(alert => $"{alert!["id"]} {alert["sensor"]} {alert["ended"]}").Order(),
            receiver
                .Messages.Where(message => (string)message["event"]! == "ended")
                .Select(message => message["alert"]!)
                .Select(alert => $"{alert["id"]} {alert["sensor"]} {alert["ended"]}")
                .Order()
        );
        Assert.Equal(2 * alerts.Count, receiver.Messages.Length);
    }

    [Fact]
    public void A_folder_that_is_in_use_newer_or_damaged_is_refused_and_left_as_it_is()
    {
        string ErrorOf(params string[] more) =>
            _tool.Run(["serve", .. State, "--urls", "http://127.0.0.1:0", .. more]).Expect(2).Error;
        using (new RunningServer(_tool, State))
        {
            Assert.Contains("Another server is using", ErrorOf());
        }

        using (var database = new Server.Database(_tool.Scratch["state"]))
        {
            database.Write(sql => sql.Run("PRAGMA user_version = 99"));
        }

        Assert.Contains("format version 99", ErrorOf());
        _tool.Scratch.Write("state/state.db", new string('x', 5000));
        Assert.Contains("Restore it from a backup", ErrorOf());
        Assert.Equal(new string('x', 5000), _tool.Read("state/state.db"));
    }

    /// <summary>On each day after the history, one road loses most of its traffic, or one counter is silent or dead, for six hours.</summary>
    internal static TrafficData WithIncidents(int days) =>
        Commuters
            .Days(days, "a", "b", "c", "d", "e", "f", "g")
            .WithReadings(
                (sensor, step, reading) =>
                    step < History || step / 24 % 7 != sensor || step % 24 is < 9 or > 14
                        ? reading
                        : (step / 24 % 3) switch
                        {
                            0 => double.NaN,
                            1 => Math.Round(0.2 * reading),
                            _ => 0,
                        }
            );
}
