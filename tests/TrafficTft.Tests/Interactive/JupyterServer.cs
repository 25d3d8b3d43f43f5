using System.Diagnostics;
using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

/// <summary>Jupyter's notebook server on loopback, with a configuration of its own.</summary>
internal sealed class JupyterServer : IDisposable
{
    private readonly Process _process;
    private readonly string _token = Guid.NewGuid().ToString("N");

    public JupyterServer(string jupyter, string notebooks, Tool tool)
    {
        string runtime = Directory.CreateDirectory(tool.Scratch["runtime"]).FullName;
        var variables = new Dictionary<string, string?>(tool.Variables)
        {
            ["JUPYTER_CONFIG_DIR"] = tool.Scratch["config"],
            ["JUPYTER_RUNTIME_DIR"] = runtime,
            ["JUPYTER_TOKEN"] = _token,
        };
        int port = new Uri(LoopbackServer.ClosedAddress()).Port;
        string[] arguments = ["notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1", $"--port={port}"];
        _process = Command.Start(jupyter, arguments, variables, notebooks);
        _process.BeginOutputReadLine();
        Task<string> log = _process.StandardError.ReadToEndAsync();

        // It writes this file once it listens.
        string? Announcement() =>
            Directory.GetFiles(runtime, "*server-*.json").FirstOrDefault(file => new FileInfo(file).Length > 0);
        while (Announcement() is null)
        {
            Assert.False(_process.WaitForExit(200), _process.HasExited ? log.Result : "Jupyter ended.");
        }

        Address = (string)JsonNode.Parse(File.ReadAllText(Announcement()!))!["url"]!;
    }

    public string Address { get; }

    public string PageOf(string notebook) => $"{Address}notebooks/{notebook}?token={_token}";

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}
