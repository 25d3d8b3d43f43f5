using System.CommandLine;
using System.CommandLine.Parsing;

namespace TrafficTft.Cli;

/// <summary>Warns of flags that were given and can have no effect.</summary>
internal static class IdleFlags
{
    /// <param name="parsed">The command.</param>
    /// <param name="models">Every model that it fits.</param>
    /// <param name="samples">Whether it draws random numbers of its own.</param>
    public static IEnumerable<Diagnostic> OfFit(ParseResult parsed, IReadOnlyList<Forecaster> models, bool samples = false)
    {
        Forecaster[] all = [.. models.SelectMany(model => model.Parts.Count > 0 ? model.Parts : [model])];
        string names = models.Count == 1 ? models[0].Name : "each of the models";
        string[] covariates = ["--known", "--observed", "--static"];
        return
        [
            .. Unless(all.Any(model => model.ReadsHolidays), parsed, "--holidays", $"{names} reads no holidays"),
            .. Unless(all.Any(model => model.ReadsLinks), parsed, "--neighbours", $"{names} reads no road links"),
            .. covariates.SelectMany(flag =>
                Unless(all.Any(model => model.ReadsCovariates), parsed, flag, $"{names} reads no covariates")
            ),
            .. Unless(
                samples || all.Any(model => ModelOptions.Has(model, "seed")),
                parsed,
                "--seed",
                $"{names} draws no random numbers"
            ),
            .. Unless(all.Any(model => model is NeuralForecaster), parsed, "--device", $"{names} trains on the CPU"),
            .. Unless(all.Any(model => !model.IsBaseline), parsed, "--quick", $"{names} is quick already"),
            .. Unless(all.Any(model => !model.IsAsPublished), parsed, "--keep-suspect", $"{names} never screens its readings"),
        ];
    }

    public static IEnumerable<Diagnostic> OfBacktest(ParseResult parsed, TrafficData data, bool refitsTooLate, bool hasFolder) =>
        [
            .. Unless(hasFolder, parsed, "--forecasts", "there is no --out"),
            .. Unless(!refitsTooLate, parsed, "--refit-every", "the test period ends first"),
            .. OfGeh(parsed, data),
        ];

    public static IEnumerable<Diagnostic> OfGeh(ParseResult parsed, TrafficData data) =>
        [
            .. Unless(Geh.WhyNot(data) is null, parsed, "--geh-threshold", "the readings are not counts or flows"),
            .. Unless(Geh.WhyNot(data) is null, parsed, "--geh-acceptance", "the readings are not counts or flows"),
        ];

    public static IEnumerable<Diagnostic> OfConvert(ParseResult parsed)
    {
        string[] flags = ["--holidays", "--neighbours", "--quantity", "--unit"];
        return flags.SelectMany(flag => Unless(false, parsed, flag, "the output holds the readings alone"));
    }

    public static IEnumerable<Diagnostic> OfClean(ParseResult parsed) =>
        Unless(false, parsed, "--neighbours", "gaps are filled from the sensors that move alike, whatever their links");

    public static IEnumerable<Diagnostic> OfPage(
        ParseResult parsed,
        bool hasPage,
        Forecast forecast,
        IReadOnlyList<SensorPlace> places
    ) =>
        !hasPage
            ? Unless(false, parsed, "--places", "there is no --chart")
            : Unless(
                places.Any(place => forecast.Sensors.Contains(place.Sensor)),
                parsed,
                "--places",
                $"it names none of {Words.List(forecast.Sensors, most: 3)}"
            );

    public static IEnumerable<Diagnostic> OfSavedModel(ParseResult parsed, TrainedModel model)
    {
        List<Diagnostic> warnings =
        [
            .. Unless(false, parsed, "--neighbours", "a model keeps the neighbours that it was trained with"),
        ];

        // Fine-tuning has warnings of its own, and the monitor passes over holidays with any model.
        if (parsed.CommandResult.Command.Name is "forecast" or "explain")
        {
            string name = model.Forecaster.Name;
            warnings.AddRange(Unless(model.Forecaster.ReadsHolidays, parsed, "--holidays", $"{name} reads no holidays"));

            warnings.AddRange(
                Unless(!model.Forecaster.IsAsPublished, parsed, "--keep-suspect", $"{name} never screens its readings")
            );
        }

        return warnings;
    }

    private static IEnumerable<Diagnostic> Unless(bool hasEffect, ParseResult parsed, string flag, string reason) =>
        !hasEffect
        && parsed.CommandResult.Children.OfType<OptionResult>().Any(given => !given.Implicit && given.Option.Name == flag)
            ? [new(Finding.IdleOption, $"{flag} has no effect: {reason}.")]
            : [];
}
