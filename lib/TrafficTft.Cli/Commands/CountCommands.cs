using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>The commands of a counts programme: the year's figures, and whether a scheme worked.</summary>
internal static class CountCommands
{
    private const string Page = "index.html";

    private static readonly Option<string> Out = new("--out")
    {
        Description = "A folder for the page and the tables.",
        HelpName = "DIR",
        Required = true,
    };
    private static readonly Option<int?> Year = new("--year")
    {
        Description = "The calendar year; by default the latest that the data spans most of.",
        HelpName = "Y",
    };
    private static readonly Option<string[]> Sites = new("--sites")
    {
        Description = "The sensors that the scheme concerns.",
        HelpName = "A,B",
        Required = true,
    };
    private static readonly Option<string> From = new("--from")
    {
        Description = "The scheme's first day.",
        HelpName = "DATE",
        Required = true,
    };
    private static readonly Option<string> To = new("--to")
    {
        Description = "The last day to judge; by default the data's last.",
        HelpName = "DATE",
    };
    private static readonly Option<string[]> Controls = new("--controls")
    {
        Description =
            "The sensors that the scheme cannot have touched. By default all others, but for those that --neighbours links to the sites.",
        HelpName = "A,B",
    };

    public static Command Annual() =>
        new Command(
            "annual",
            "Report a year: each site's AADT with its range, its factors and peaks, and its change from the year before."
        )
        {
            Year,
            Out,
            TotalFlags.Groups,
            CleanCommand.LongestGap,
            CommandLine.KeepSuspect,
        }
            .WithData()
            .Does(RunAnnual);

    public static Command Effect() =>
        new Command(
            "effect",
            "Tell whether a scheme changed the traffic at some sites, against what they would have carried without it."
        )
        {
            Sites,
            From,
            To,
            Controls,
            Out,
            CommandLine.KeepSuspect,
        }
            .WithData()
            .Does(RunEffect);

    private static void RunAnnual(ParseResult parsed, CancellationToken cancellation)
    {
        string[] files = Prepared(parsed, AnnualReport.FilesIn);
        IReadOnlyDictionary<string, IReadOnlyList<string>>? groups = TotalFlags.GroupsOf(parsed);
        TrafficData data = CleanCommand.Load(parsed, cancellation);
        var options = new AnnualOptions
        {
            Year = parsed.GetValue(Year),
            Groups = groups,
            Cleaning = CleanCommand.OptionsOf(parsed, data),
        };
        AnnualReport report = data.Annual(options, cancellation);
        Terminal.Warn([.. IdleFlags.OfClean(parsed), .. report.Diagnostics]);
        report.Write(parsed.GetRequiredValue(Out));
        report.WriteReport(files[0]);
        DataFlags.MarkOutputs(parsed, files);
        CommandLine.Report(
            parsed,
            new
            {
                Answer = report.ToString(),
                report.Year,
                report.Sites,
                report.NetworkChange,
                Warnings = Terminal.Warnings(report.Diagnostics),
            },
            $"{report} The report is {files[0]}"
        );
    }

    private static void RunEffect(ParseResult parsed, CancellationToken cancellation)
    {
        string[] files = Prepared(parsed, EffectReport.FilesIn);
        DateOnly from = DateOf(parsed, From)!.Value;
        DateOnly? to = DateOf(parsed, To);
        TrafficData data = CleanCommand.Load(parsed, cancellation);
        string[]? NamesOf(Option<string[]> flag) =>
            parsed.GetValue(flag) is [_, ..] given
                ?
                [
                    .. given.SelectMany(names =>
                        data.Has(names)
                            ? [names]
                            : names.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    ),
                ]
                : null;

        var options = new EffectOptions
        {
            To = to,
            Controls = NamesOf(Controls),
            KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect),
        };
        EffectReport report = data.EffectAt(NamesOf(Sites) ?? [], from, options, cancellation);
        Terminal.Warn(report.Diagnostics);
        report.Write(parsed.GetRequiredValue(Out));
        report.WriteReport(files[0]);
        DataFlags.MarkOutputs(parsed, files);
        CommandLine.Report(
            parsed,
            new
            {
                Answer = report.ToString(),
                report.From,
                report.To,
                report.Sites,
                Warnings = Terminal.Warnings(report.Diagnostics),
            },
            $"{report} The report is {files[0]}"
        );
    }

    /// <summary>Makes the folder, once it is clear that none of its files is an input. The page comes first.</summary>
    private static string[] Prepared(ParseResult parsed, Func<string, IEnumerable<string>> tablesIn)
    {
        string folder = parsed.GetRequiredValue(Out);
        CommandLine.OutputFolder(folder);
        string[] files = [Path.Combine(folder, Page), .. tablesIn(folder)];
        RealPaths.RequireApart(files, [.. DataFlags.Inputs(parsed), parsed.GetValue(TotalFlags.Groups)]);
        return files;
    }

    private static DateOnly? DateOf(ParseResult parsed, Option<string> flag)
    {
        if (parsed.GetValue(flag) is not { } text)
        {
            return null;
        }

        DateTime time = Typed.LocalTime(flag.Name, text);
        return time == time.Date
            ? DateOnly.FromDateTime(time)
            : throw new BadInputException($"An effect is judged by whole days, so {flag.Name} takes a date such as 2024-03-04.");
    }
}
