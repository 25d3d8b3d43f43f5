using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The commands, and the flags that several of them share.</summary>
internal static class CommandLine
{
    public static Option<bool> Quick { get; } = new("--quick") { Description = "Train on a token budget, to check that everything runs." };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print the results as JSON." };

    public static Option<ComputeDevice> Device { get; } = Choice<ComputeDevice>("--device", "Where to train; auto takes a GPU if there is one.");

    public static RootCommand Root() => new("Forecasts road traffic at many sensors, with intervals and explanations.")
    {
        ReproduceCommand.Create(),
        NotebookCommand.Create(),
    };

    /// <summary>The device asked for. An absent GPU is reported before any other work.</summary>
    public static ComputeDevice DeviceOf(ParseResult parsed)
    {
        ComputeDevice device = parsed.GetValue(Device);
        if (device == ComputeDevice.Cuda)
        {
            Libtorch.Resolve(device);
        }

        return device;
    }

    /// <summary>Makes an output folder before the work starts, so that a bad path costs no time.</summary>
    public static string OutputFolder(string path)
    {
        try
        {
            return Directory.CreateDirectory(path).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"The folder '{path}' cannot be made: {error.Message} Give another with --out.", error);
        }
    }

    private static Option<TChoice> Choice<TChoice>(string name, string description)
        where TChoice : struct, Enum
    {
        string[] names = [.. Enum.GetNames<TChoice>().Select(choice => choice.ToLowerInvariant())];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result =>
            {
                int index = Array.IndexOf(names, result.Tokens[0].Value.ToLowerInvariant());
                if (index < 0)
                {
                    result.AddError($"{name} takes {Words.List(names)}, not '{result.Tokens[0].Value}'.");
                }

                return Enum.GetValues<TChoice>()[Math.Max(index, 0)];
            },
        };
    }
}
