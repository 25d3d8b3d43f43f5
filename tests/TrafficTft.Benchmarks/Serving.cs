using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace TrafficTft.Benchmarks;

/// <summary>The real server on loopback, with the pretrained model and eight weeks of simulated 5-minute counts.</summary>
internal sealed class Serving(int sensors) : IDisposable
{
    private const int Day = 288;
    private const int History = 56 * Day;
    private const int Clients = 20;

    /// <summary>Each client waits so long between its requests. Together they send about 400 a second.</summary>
    private static readonly TimeSpan ClientPause = TimeSpan.FromMilliseconds(50);

    private readonly DirectoryInfo _state = Directory.CreateTempSubdirectory("traffic-tft-serving-");
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromMinutes(10) };
    private Process? _server;
    private string _address = "";
    private int _steps;
    private double _peakBytes;

    /// <summary>Twelve steps under load, and then three restarts after a kill, and one with no cache.</summary>
    public async Task<Dictionary<string, double>> Measure()
    {
        double upload = await Seconds(Fill);
        using var stop = new CancellationTokenSource();
        var waits = new ConcurrentBag<double>();
        Task[] clients = [.. Enumerable.Range(0, Clients).Select(client => Read(client, waits, stop.Token))];
        List<double> steps = [];
        while (steps.Count < 12)
        {
            await Task.Delay(TimeSpan.FromSeconds(0.5));
            steps.Add(await Seconds(Step));
        }

        await stop.CancelAsync();
        await Task.WhenAll(clients);
        double page = await Seconds(() => Get("/page/network"));
        double withSteps = new FileInfo(Path.Combine(_state.FullName, "state.db")).Length;
        List<double> restarts = [];
        while (restarts.Count < 3)
        {
            restarts.Add(await Seconds(Restart));
        }

        double first = await Seconds(Step);
        Stop();
        Array.ForEach(_state.GetDirectories("cache"), cache => cache.Delete(recursive: true));
        double fresh = await Seconds(Restart);
        Stop();
        return new()
        {
            ["upload_and_first_forecast_seconds"] = upload,
            ["median_step_seconds"] = Statistics.Median(steps),
            ["slowest_step_seconds"] = steps.Max(),
            ["reads"] = waits.Count,
            ["median_read_ms"] = 1000 * Statistics.Median(waits),
            ["p99_read_ms"] = 1000 * Statistics.Quantile(waits, 0.99),
            ["page_seconds"] = page,
            ["median_restart_seconds"] = Statistics.Median(restarts),
            ["step_after_restart_seconds"] = first,
            ["fresh_start_seconds"] = fresh,
            ["peak_mb"] = _peakBytes / 1e6,
            ["folder_mb"] = withSteps / 1e6,
        };
    }

    /// <summary>The working set over 2,000 steps. It swings with each collection, so each figure is the median of 100 steps.</summary>
    public async Task<Dictionary<string, double>> MeasureGrowth()
    {
        await Fill();
        var megabytes = new double[2000];
        for (int step = 0; step < megabytes.Length; step++)
        {
            await Step();
            _server!.Refresh();
            megabytes[step] = _server.WorkingSet64 / 1e6;
        }

        double half = Statistics.Median(megabytes[900..1000]);
        double end = Statistics.Median(megabytes[^100..]);
        return new()
        {
            ["mb_at_half"] = half,
            ["mb_at_end"] = end,
            ["growth"] = (end / half) - 1,
        };
    }

    public void Dispose()
    {
        Stop();
        _client.Dispose();
        _state.Delete(recursive: true);
    }

    private static DateTime TimeOf(int step) => new DateTime(2024, 5, 6, 7, 0, 0).AddMinutes(5 * step);

    private static async Task<double> Seconds(Func<Task> work)
    {
        long start = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private async Task Fill()
    {
        Start();
        while (_steps < History)
        {
            var table = new StringBuilder("time,").AppendJoin(',', Enumerable.Range(0, sensors).Select(sensor => $"s{sensor}"));
            foreach (DateTime time in Enumerable.Range(_steps, 7 * Day).Select(TimeOf))
            {
                table
                    .Append('\n')
                    .Append(new Moment(time, null))
                    .Append(',')
                    .AppendJoin(',', Enumerable.Range(0, sensors).Select(sensor => (int)Live.Count(sensor, time)));
            }

            await Post(table.ToString());
            _steps += 7 * Day;
        }

        await RequireFresh();
    }

    private async Task Step()
    {
        var time = new Moment(TimeOf(_steps++), null);
        await Post(
            "sensor,time,value\n"
                + string.Concat(
                    Enumerable.Range(0, sensors).Select(sensor => $"s{sensor},{time},{(int)Live.Count(sensor, time.Local)}\n")
                )
        );
        await RequireFresh();
    }

    private Task Restart()
    {
        Stop();
        Start();
        return RequireFresh();
    }

    /// <summary>Alerts are stored before the forecasts of their step go out.</summary>
    private async Task RequireFresh()
    {
        string origin = (string)JsonNode.Parse(await Get("/forecast?sensor=s0"))![0]!["origin"]!;
        if (origin != new Moment(TimeOf(_steps - 1), null).ToString())
        {
            throw new InvalidOperationException($"The forecast is from {origin}.");
        }
    }

    private async Task Read(int client, ConcurrentBag<double> waits, CancellationToken stop)
    {
        var random = new SeededRandom(client);
        while (!stop.IsCancellationRequested)
        {
            waits.Add(await Seconds(() => Get($"/forecast?sensor=s{random.Next(sensors)}")));
            await Task.Delay(ClientPause, CancellationToken.None);
        }
    }

    private Task<string> Get(string path) => _client.GetStringAsync(_address + path);

    private async Task Post(string table)
    {
        using var body = new StringContent(table);
        using HttpResponseMessage reply = await _client.PostAsync($"{_address}/readings", body);
        reply.EnsureSuccessStatusCode();
    }

    private void Start()
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "TrafficTft.Cli.dll");
        _server = Process.Start(
            new ProcessStartInfo("dotnet", [tool, "serve", "--state", _state.FullName, "--urls", "http://127.0.0.1:0"])
            {
                RedirectStandardOutput = true,
            }
        )!;
        _address = _server.StandardOutput.ReadLine()!.Split(' ')[2];
    }

    private void Stop()
    {
        _server?.Refresh();
        _peakBytes = Math.Max(_peakBytes, _server?.PeakWorkingSet64 ?? 0);
        _server?.Kill();
        _server?.WaitForExit();
        _server?.Dispose();
        _server = null;
    }
}
