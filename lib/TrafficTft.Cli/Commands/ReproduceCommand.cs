using System.CommandLine;
using TrafficTft.Interactive;
using TrafficTft.Reproductions;

namespace TrafficTft.Cli;

internal static class ReproduceCommand
{
    private static readonly Option<int> Seeds = new("--seeds")
    {
        Description = "How many times to run Table 1.",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<string> Data = new("--data")
    {
        Description = "A folder with the thesis's train.csv and test.csv, in place of uci-36.",
        HelpName = "DIR",
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "Where the report goes.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "out",
    };

    public static Command Create()
    {
        var command = new Command("reproduce", "Run the thesis's notebooks and print Table 1.")
        {
            CommandLine.Quick,
            Seeds,
            Data,
            Out,
            CommandLine.Device,
            CommandLine.Json,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() => RunAsync(parsed, cancellation), cancellation));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var options = new ThesisOptions
        {
            Seeds = parsed.GetValue(Seeds),
            Quick = parsed.GetValue(CommandLine.Quick),
            Device = CommandLine.DeviceOf(parsed),
        };
        Terminal.Warn(Gpu.Diagnostics(options.Device));
        ThesisData data = ProgressBars.Show(bars => ThesisData.Load(parsed.GetValue(Data), bars, cancellation));
        string folder = CommandLine.OutputFolder(parsed.GetRequiredValue(Out));
        Terminal.Note(
            data.WhySimulated is { } why
                ? $"{Html.SimulatedLabel}: this run uses simulated-city, and compares nothing with the thesis. {why}"
                : $"{data}."
        );

        // The notebooks find these trials in the cache.
        Table1 table = ProgressBars.Show(bars => Table1.Run(data, options, bars, cancellation));
        table.WriteCsv(Path.Combine(folder, "table-1.csv"));

        Notebook.Preloaded = data;
        var run = new NotebookRun(
            folder,
            options.Quick,
            options.Device,
            new Dictionary<string, string>
            {
                ["seeds"] = $"{options.Seeds}",
                ["dataFolder"] = parsed.GetValue(Data) ?? "",
                // The notebooks chart location 3, as the thesis does, unless the files have none.
                ["sensor"] = data.Traffic.Sensors.Contains("3") ? "" : data.Traffic.Sensors[0],
            }
        );
        NotebookFile[] notebooks =
        [
            .. Directory
                .GetFiles(Path.Combine(NotebookCopyCommand.Folder, "thesis"), "*.ipynb")
                .Order()
                .Select(NotebookFile.Read),
        ];
        bool succeeded = await run.ExecuteAsync(notebooks, cancellation);
        string index = Path.Combine(folder, "index.html");
        AtomicFile.WriteText(
            index,
            ThesisReport.Page(table, options.Quick, notebooks.Select(notebook => (notebook.Title, notebook.Name)))
        );
        Print(table, options.Quick, parsed.GetValue(CommandLine.Json));
        Terminal.Note($"The report is {index}");
        return succeeded ? ExitCodes.Done : ExitCodes.Failed;
    }

    private static void Print(Table1 table, bool quick, bool json)
    {
        if (json)
        {
            Terminal.PrintJson(
                new
                {
                    Data = table.Data.Traffic.Name,
                    Simulated = table.Data.IsSimulated,
                    Quick = quick,
                    Rows = table
                        .Rows()
                        .Select(row => new
                        {
                            row.Protocol,
                            row.Trial,
                            row.Seed,
                            row.Epochs,
                            row.Seconds,
                            ValMae = row.Errors.ValidationMae,
                            ValRmse = row.Errors.ValidationRmse,
                            row.Errors.TestMae,
                            row.Errors.TestRmse,
                        }),
                }
            );
            return;
        }

        foreach (Protocol protocol in Enum.GetValues<Protocol>())
        {
            Terminal.Print(
                $"{(table.Data.IsSimulated ? $"{Html.SimulatedLabel}. " : "")}Table 1, {protocol.Label()}. {ThesisReport.Describe(protocol)}"
            );
            Terminal.Print(table.ToDataFrame(protocol));
        }

        if (quick)
        {
            Terminal.Print(ThesisReport.QuickNotice);
        }
    }
}
