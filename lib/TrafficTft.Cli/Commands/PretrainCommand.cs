using System.CommandLine;

namespace TrafficTft.Cli;

internal static class PretrainCommand
{
    private static readonly Option<string> Out = CommandLine.OutFile("The file of weights to write, such as archive.weights.");

    private static readonly Option<int?> Epochs = new("--epochs")
    {
        Description = $"How long to train, in epochs of about a million forecasts; {new PretrainOptions().Epochs} by default.",
        HelpName = "N",
    };

    private static readonly Option<string[]> CheckOn = new("--check-on")
    {
        Description = "Data that is not learned from, on which the loss after each epoch is measured. Repeatable.",
        HelpName = "DATA",
    };

    public static Command Create() =>
        new Command(
            "pretrain",
            "Make weights for the model pretrained. Each DATA is a set of its own. After Ctrl+C, the same command resumes."
        )
        {
            Out,
            Epochs,
            CheckOn,
            ModelFlags.Seed,
            CommandLine.Quick,
        }
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string[] checks = parsed.GetValue(CheckOn) ?? [];
        string path = CommandLine.OutputFile(
            parsed.GetRequiredValue(Out),
            [.. DataFlags.Inputs(parsed), .. DataFlags.FilesIn(checks)]
        );
        TrafficData[] LoadEach(string[] sources) => [.. sources.Select(source => DataFlags.Load([source], parsed, cancellation))];

        TrafficData[] data = LoadEach(parsed.GetRequiredValue(DataFlags.Data));
        var options = new PretrainOptions { Checkpoint = path, CheckOn = LoadEach(checks) };
        options = options with
        {
            Seed = parsed.GetValue(ModelFlags.Seed) ?? options.Seed,
            Epochs = parsed.GetValue(Epochs) ?? options.Epochs,
        };
        options = parsed.GetValue(CommandLine.Quick) ? options.Quick() : options;

        PretrainedWeights weights = Resumable.Run(path, bars => Pretraining.Run(data, options, bars, cancellation));
        weights.Save(path);
        DataFlags.MarkOutputs(parsed, path);
        CommandLine.Report(parsed, new { Out = path, Summary = weights.ToString() }, $"{weights}. Saved to {path}");
    }
}
