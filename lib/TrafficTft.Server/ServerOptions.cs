namespace TrafficTft.Server;

/// <summary>What the command serve was given.</summary>
/// <param name="State">The folder that holds all that the server stores.</param>
internal sealed record ServerOptions(string State)
{
    public const string TokenVariable = "TRAFFIC_TFT_TOKEN";
    public const string UsualUrl = "http://127.0.0.1:5080";
    public const int UsualMostSensors = 10_000;
    public const int UsualMostRate = 2000;

    /// <summary>Null for the pretrained model.</summary>
    public string? ModelFile { get; init; }

    /// <summary>The steps to forecast, once the axis is known; null if none was asked for.</summary>
    public Func<TimeAxis, int>? Horizon { get; init; }

    public ReadOptions Reading { get; init; } = new();

    public string? Unit { get; init; }

    public string? Watch { get; init; }

    /// <summary>With semicolons between them.</summary>
    public string Urls { get; init; } = UsualUrl;

    public string? Token { get; init; }

    public Uri? Webhook { get; init; }

    public bool Retrains { get; init; }

    public double? FalseAlerts { get; init; }

    /// <summary>How long the feed may stand still; by default three steps.</summary>
    public TimeSpan? StaleAfter { get; init; }

    public int MostSensors { get; init; } = UsualMostSensors;

    /// <summary>Requests in a second from one address.</summary>
    public int MostRate { get; init; } = UsualMostRate;

    public IReadOnlyList<SensorPlace> Places { get; init; } = [];

    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Groups { get; init; }

    public bool IsDemo { get; init; }

    /// <summary>Takes a line for the operator.</summary>
    public Action<string> Log { get; init; } = _ => { };

    /// <summary>The token and the webhook's address are secrets.</summary>
    public override string ToString() => State;
}
