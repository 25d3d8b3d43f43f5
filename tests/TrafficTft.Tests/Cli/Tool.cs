using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

/// <summary>Runs the built tool in a scratch folder, with its own cache and no network.</summary>
internal sealed class Tool : IDisposable
{
    public Tool() =>
        Variables = new()
        {
            ["TRAFFIC_TFT_DATA"] = null,
            ["TRAFFIC_TFT_CACHE"] = Scratch["cache"],
            ["TRAFFIC_TFT_DOWNLOADS"] = Scratch["downloads"],
            ["TRAFFIC_TFT_MIRROR"] = LoopbackServer.ClosedAddress(),
        };

    public static string Assembly { get; } = Path.Combine(AppContext.BaseDirectory, "TrafficTft.Cli.dll");

    public Scratch Scratch { get; } = new();

    public Dictionary<string, string?> Variables { get; }

    public Tool WithRealData()
    {
        Variables["TRAFFIC_TFT_DATA"] = Needs.Shared("data");
        return this;
    }

    public Command Run(params string[] arguments) => Command.Run("dotnet", [Assembly, .. arguments], Variables, Scratch.Folder);

    public string Read(string name) => File.ReadAllText(Scratch[name]);

    /// <summary>The outputs of each code cell of an executed notebook, as JSON.</summary>
    public string[] Outputs(string name) =>
        [.. JsonNode.Parse(Read(name))!["cells"]!.AsArray().Select(cell => cell!["outputs"]?.ToJsonString()).OfType<string>()];

    public void Dispose() => Scratch.Dispose();
}
