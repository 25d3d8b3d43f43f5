using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The commands that give data to practise on.</summary>
internal static class SampleCommands
{
    private static readonly Option<string> Out = CommandLine.OutFile("The CSV file to write.");

    public static Command Sample() =>
        new Command(
            "sample",
            "Write eight weeks of simulated counts, as an agency might export them. The manual's examples use this file."
        )
        {
            Out,
        }.Does(
            (parsed, _) =>
            {
                string path = CommandLine.OutputFile(parsed.GetRequiredValue(Out), inputs: []);
                BadInputException.ThrowUnless(
                    !File.Exists(path),
                    $"{path} exists, and may hold real counts. Remove it, or give another name."
                );
                SimulatedExport.Write(path);
                Terminal.Print($"Wrote simulated hourly counts of 3 sensors to {path}");
            }
        );

    public static Command Fetch() =>
        new Command("fetch", "Download every public data set that the notebooks use, so that a class needs no network.").Does(
            (_, cancellation) =>
            {
                List<string> failures = [];
                foreach (string name in Datasets.Names.Except([SimulatedCity.Name, SimulatedHourly.Name]))
                {
                    try
                    {
                        Terminal.Print($"{ProgressBars.Show(bars => Datasets.Load(name, bars, cancellation))}");
                    }
                    catch (DatasetUnavailableException error)
                    {
                        failures.Add(error.Message);
                    }
                }

                if (failures.Count > 0)
                {
                    throw new IOException(string.Join('\n', failures));
                }

                Terminal.Print($"All are ready. Downloads are kept in {DatasetStore.FromEnvironment().DownloadFolder}");
            }
        );
}
