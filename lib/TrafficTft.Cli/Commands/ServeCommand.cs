using System.CommandLine;
using TrafficTft.Interactive;
using TrafficTft.Server;

namespace TrafficTft.Cli;

internal static class ServeCommand
{
    private static readonly Argument<string?> Model = new("MODEL")
    {
        Description =
            "A model file that train wrote; by default the pretrained model. A replaced file is taken up with no restart.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string> State = Text(
        "--state",
        "DIR",
        "The folder that keeps readings, events and alerts. It is made if need be."
    );
    private static readonly Option<StepCount> Horizon = StepCount.Option(
        "--horizon",
        "H",
        "How far ahead the pretrained model forecasts: a number of steps, or a length such as 24h. By default an hour, and at least 4 steps."
    );
    private static readonly Option<string> Watch = Text(
        "--watch",
        "DIR",
        "Take the files of readings in this folder as they appear or grow."
    );
    private static readonly Option<string> Urls = Text(
        "--urls",
        "URL",
        $"Where to listen; {ServerOptions.UsualUrl} by default. Any address beyond this computer needs a token in {ServerOptions.TokenVariable}."
    );
    private static readonly Option<string> Webhook = Text(
        "--webhook",
        "URL",
        "Post each alert to this address as it opens and ends."
    );
    private static readonly Option<string> Places = Text(
        "--places",
        "FILE",
        "A file that places the sensors on the map, in rows of sensor,name,latitude,longitude."
    );
    private static readonly Option<string> Groups = Text(
        "--groups",
        "FILE",
        "Groups of sensors for totals and events, in rows of sensor,group."
    );
    private static readonly Option<string> StaleAfter = Text(
        "--stale-after",
        "LENGTH",
        "How long the feed may bring no new step before that is an alert; three steps by default."
    );
    private static readonly Option<bool> Retrain = new("--retrain")
    {
        Description = "Train again when the model drifts or ages, and use the new one if it wins.",
    };
    private static readonly Option<bool> Demo = new("--demo")
    {
        Description = "Play a simulated city, with an incident, a closure and a dead counter.",
    };
    private static readonly Option<int?> MostSensors = new("--max-sensors")
    {
        Description = $"Refuse new sensors beyond so many; {ServerOptions.UsualMostSensors} by default.",
        HelpName = "N",
    };
    private static readonly Option<int?> MostRate = new("--max-rate")
    {
        Description = $"The requests that one address may send in a second; {ServerOptions.UsualMostRate} by default.",
        HelpName = "N",
    };

    public static Command Create()
    {
        Command command = new(
            "serve",
            "Keep forecasts and alerts fresh as readings arrive, with an HTTP interface and a page for the control room."
        )
        {
            Model,
        };
        Option[] flags =
        [
            State,
            Horizon,
            Watch,
            Urls,
            Webhook,
            Retrain,
            Places,
            Groups,
            Demo,
            AlertsCommand.FalseAlerts,
            StaleAfter,
            MostSensors,
            MostRate,
            .. DataFlags.ForFeeds,
        ];
        Array.ForEach(flags, command.Add);
        command.SetAction(Run);
        return command;
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    private static async Task Run(ParseResult parsed, CancellationToken cancellation)
    {
        Html.IsInTool = true;
        if (!parsed.GetValue(Demo))
        {
            string state = parsed.GetValue(State) is [_, ..] folder
                ? folder
                : throw new BadInputException("Give a folder for the server's data, such as --state city, or try --demo.");
            await Serve(OptionsOf(parsed, state), cancellation);
            return;
        }

        Option[] allowed = [Demo, Urls, Webhook, Horizon, MostRate, AlertsCommand.FalseAlerts];
        string? misplaced = parsed.GetValue(Model)
            ?? parsed
                .CommandResult.Command.Options.Except(allowed)
                .FirstOrDefault(flag => parsed.GetResult(flag) is { Implicit: false })
                ?.Name;
        BadInputException.ThrowUnless(
            misplaced is null,
            $"--demo brings its own city, and keeps nothing. Leave out {misplaced}."
        );
        DirectoryInfo temporary = Directory.CreateTempSubdirectory("traffic-tft-demo-");
        try
        {
            Terminal.Hold([new(Finding.SimulatedData, $"This city is simulated, and plays 5 minutes every 1.5 seconds.")]);
            await Serve(DemoFeed.OptionsFor(OptionsOf(parsed, temporary.FullName)), cancellation);
        }
        finally
        {
            LockedFiles.Discard(temporary);
        }
    }

    private static Task Serve(ServerOptions options, CancellationToken cancellation)
    {
        Terminal.Warn(SensorPlaces.Doubts(options.Places, options.Places.Select(place => place.Sensor)));
        return TrafficServer.Run(options, address => Terminal.Print($"Listening on {address} until Ctrl+C."), cancellation);
    }

    private static ServerOptions OptionsOf(ParseResult parsed, string state) =>
        new(state)
        {
            ModelFile = parsed.GetValue(Model) is { } file && (file != new Pretrained().Name || File.Exists(file)) ? file : null,
            Horizon = parsed.GetValue(Horizon) is { } horizon ? Checked(horizon).On : null,
            Reading = DataFlags.OptionsOf(parsed),
            Unit = parsed.GetValue(DataFlags.Unit),
            Watch = parsed.GetValue(Watch),
            Urls = parsed.GetValue(Urls) ?? ServerOptions.UsualUrl,
            Token = Folders.Variable(ServerOptions.TokenVariable)?.Trim() is [_, ..] token ? token : null,
            Webhook = parsed.GetValue(Webhook) is { } address ? WebhookAt(address) : null,
            Retrains = parsed.GetValue(Retrain),
            FalseAlerts = parsed.GetValue(AlertsCommand.FalseAlerts),
            StaleAfter = parsed.GetValue(StaleAfter) is { } length ? Typed.Length(StaleAfter.Name, length) : null,
            MostSensors = parsed.GetValue(MostSensors) ?? ServerOptions.UsualMostSensors,
            MostRate = parsed.GetValue(MostRate) ?? ServerOptions.UsualMostRate,
            Places = parsed.GetValue(Places) is { } places ? Terminal.HoldFrom(log => SensorFiles.ReadPlaces(places, log)) : [],
            Groups = parsed.GetValue(Groups) is { } groups ? Terminal.HoldFrom(log => SensorFiles.ReadGroups(groups, log)) : null,
            Log = Terminal.Note,
        };

    private static StepCount Checked(StepCount horizon) =>
        horizon.Steps >= 1 || horizon.Length > TimeSpan.Zero
            ? horizon
            : throw new BadInputException("--horizon must be at least 1 step.");

    private static Uri WebhookAt(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out Uri? uri) && uri.Scheme is "http" or "https"
            ? uri
            : throw new BadInputException("--webhook takes an address that starts with http:// or https://.");
}
