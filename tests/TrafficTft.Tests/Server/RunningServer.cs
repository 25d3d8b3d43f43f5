using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

internal sealed record Reply(HttpStatusCode Status, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    public Reply Expect(int status)
    {
        Assert.True((int)Status == status, $"Status {(int)Status}, not {status}.\n{Text}");
        return this;
    }
}

/// <summary>The tool's server in a process of its own, on a free port of this computer.</summary>
internal sealed class RunningServer : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly Task<string> _errors;

    /// <param name="tool">Gives the folder and the variables.</param>
    /// <param name="arguments">Those after serve.</param>
    /// <param name="shell">Commands for a shell to run first.</param>
    public RunningServer(Tool tool, string[] arguments, string? shell = null)
    {
        string[] words = ["dotnet", Tool.Assembly, "serve", "--urls", "http://127.0.0.1:0", .. arguments];
        words = shell is null ? words : ["bash", "-c", $"{shell}; exec \"$@\"", "bash", .. words];
        _process = Command.Start(words[0], words[1..], tool.Variables, tool.Scratch.Folder);
        _errors = _process.StandardError.ReadToEndAsync();
        Address = _process.StandardOutput.ReadLine()?.Split(' ')[2] ?? throw new InvalidOperationException(_errors.Result);
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(Address), Timeout = Patience };
    }

    public string Address { get; }

    public HttpClient Client { get; }

    public int ProcessId => _process.Id;

    /// <summary>Waits until something has come about.</summary>
    public static async Task Until(Func<Task<bool>> holds)
    {
        var clock = Stopwatch.StartNew();
        while (!await holds())
        {
            Assert.True(clock.Elapsed < Patience, "It did not come about.");
            await Task.Delay(50);
        }
    }

    /// <summary>Some steps of data, as a table with a row for each reading.</summary>
    public static string Csv(TrafficData data, int first = 0, int? count = null)
    {
        using var bytes = new MemoryStream();
        data.Take(first + count ?? data.Steps).Skip(first).ToOutput().Write(bytes, OutputFormat.Csv);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    public async Task<Reply> Send(string method, string path, string? body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new(method), path) { Content = body is null ? null : new StringContent(body) };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        using HttpResponseMessage reply = await Client.SendAsync(request);
        return new(reply.StatusCode, await reply.Content.ReadAsStringAsync());
    }

    public async Task<Reply> Get(string path, int status = 200) => (await Send("GET", path)).Expect(status);

    public async Task<JsonArray> Rows(string path) => (await Get(path)).Json.AsArray();

    public async Task<JsonNode> Post(string body, string path = "/readings", int status = 200) =>
        (await Send("POST", path, body)).Expect(status).Json;

    public async Task<JsonNode> Health() => (await Send("GET", "/health")).Json;

    /// <summary>With no chance to tidy up. Gives what it wrote to standard error.</summary>
    public string Kill()
    {
        _process.Kill();
        _process.WaitForExit();
        return _errors.Result;
    }

    /// <summary>As a supervisor stops it. Gives the exit code.</summary>
    public int Stop()
    {
        Command.Run("bash", ["-c", $"kill {_process.Id}"]);
        Assert.True(_process.WaitForExit(Patience));
        return _process.ExitCode;
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
        Client.Dispose();
    }
}
