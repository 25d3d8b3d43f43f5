using System.CommandLine;
using System.Globalization;

namespace TrafficTft.Cli;

/// <summary>A number of steps, or a duration that becomes one once the data's step is known.</summary>
internal sealed record StepCount(string Flag, int Steps, TimeSpan? Length)
{
    public static Option<StepCount> Option(string name, string helpName, string description, bool required = false) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Required = required,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                TimeSpan? length = Typed.TryLength(text);
                if (!int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int steps) && length is null)
                {
                    result.AddError(
                        $"{name} takes a whole number of steps, or a length such as 90min, 24h or 2w, and not '{text}'."
                    );
                }

                return new(name, steps, length);
            },
        };

    public bool IsHorizonOf(TrainedModel model) => Steps == model.Horizon || Length == model.Schema.Step * model.Horizon;

    public int On(TimeAxis times)
    {
        try
        {
            return Length is { } length ? times.StepsOf(length) : Steps;
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{Flag}: {error.Message}", error);
        }
    }
}
