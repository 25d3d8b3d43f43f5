using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The model of a command that forecasts: the file that MODEL names, or else the pretrained network, made ready for the data.</summary>
internal sealed class ReadyModel
{
    private static readonly string PretrainedName = new Pretrained().Name;

    private static readonly Option<StepCount> Horizon = StepCount.Option(
        "--horizon",
        "H",
        "How far ahead to forecast with no model file: a number of steps, or a length such as 24h. Leave out MODEL to use it."
    );

    private readonly ParseResult _parsed;
    private readonly TrainedModel? _saved;

    public ReadyModel(ParseResult parsed)
    {
        _parsed = parsed;
        string name = parsed.GetRequiredValue(ModelFlags.File);
        bool hasFile = name != PretrainedName || ModelFlags.IsModel(name);
        _saved = hasFile ? ModelFlags.Load(parsed) : null;
        BadInputException.ThrowUnless(
            hasFile || parsed.GetValue(Horizon) is not null || !NeedsHorizon(parsed),
            "Give a model file before the data, or give --horizon, such as --horizon 24h, to use the pretrained model."
        );
        BadInputException.ThrowUnless(
            _saved is null
                || (parsed.GetValue(Horizon)?.IsHorizonOf(_saved) != false && parsed.GetValue(ModelFlags.Weights) is null),
            $"A model file has its own horizon and weights ({_saved}). Leave out --horizon and --weights, or leave out the file to use the pretrained model."
        );
    }

    public static Option[] Flags => [Horizon, ModelFlags.Weights];

    public bool IsSaved => _saved is not null;

    /// <summary>The files that the model is read from.</summary>
    public IEnumerable<string?> Inputs =>
        [_saved is null ? null : _parsed.GetValue(ModelFlags.File), _parsed.GetValue(ModelFlags.Weights)];

    /// <summary>Whether the word that the parser took for MODEL is the data.</summary>
    public static bool IsLeftOut(ParseResult parsed) =>
        parsed.CommandResult.Command.Options.Contains(Horizon)
        && parsed.GetResult(ModelFlags.File)?.Tokens is [{ Value: var first }]
        && first != PretrainedName
        && !ModelFlags.IsModel(first)
        && !first.EndsWith(".ttft", StringComparison.OrdinalIgnoreCase)
        && (
            parsed.GetResult(Horizon) is not null
            || !NeedsHorizon(parsed)
            || parsed.GetResult(DataFlags.Data)?.Tokens is null or []
        );

    /// <summary>The same command line with the pretrained model as MODEL.</summary>
    public static string[] NamedIn(string[] words, ParseResult parsed)
    {
        int after = Array.IndexOf(words, parsed.CommandResult.Command.Name) + 1;
        return [.. words[..after], PretrainedName, .. words[after..]];
    }

    /// <summary>Reads DATA as the model needs it.</summary>
    public (TrainedModel Model, TrafficData Data) WithData(CancellationToken cancellation) =>
        WithData(read => DateFlags.Origins(_parsed, read), cancellation);

    /// <param name="originsOf">The pretrained model sees no reading after the first of these.</param>
    /// <param name="cancellation">Checked while reading.</param>
    public (TrainedModel Model, TrafficData Data) WithData(
        Func<TrafficData, IReadOnlyList<int>?> originsOf,
        CancellationToken cancellation
    )
    {
        TrafficData data = DataFlags.Load(_parsed, cancellation, _saved, read =>
            read.DiagnosticsAt(originsOf(read)?[0], originsOf(read)?[^1])
        );
        if (_saved is not null)
        {
            return (_saved, data);
        }

        var pretrained = new Pretrained
        {
            Weights = _parsed.GetValue(ModelFlags.Weights) is { } file ? PretrainedWeights.Load(file) : null,
        };
        var options = new ForecastOptions { Origins = originsOf(data), KeepSuspect = _parsed.GetValue(CommandLine.KeepSuspect) };
        Terminal.Hold(IdleFlags.OfFit(_parsed, [pretrained]));
        int horizon = _parsed.GetValue(Horizon)?.On(data.Times) ?? AlertReplay.HorizonOn(data.Times);
        return (pretrained.ReadyFor(data, horizon, options, cancellation), data);
    }

    private static bool NeedsHorizon(ParseResult parsed) => parsed.CommandResult.Command.Name != AlertsCommand.Name;
}
