using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>The argument DATA, and the flags that say how to read it.</summary>
internal static class DataFlags
{
    private static readonly Option<string[]> Time = Columns(
        "--time",
        "The column that holds the times. If the date and the time of day are in two columns, name both: DATE,TIME."
    );
    private static readonly Option<string[]> Sensor = Columns("--sensor", "The columns that name the sensor.");
    private static readonly Option<string[]> Value = Columns("--value", "The column of readings.");
    private static readonly Option<string[]> Known = Columns(
        "--known",
        "Further columns for the model to read, whose values are known in advance, such as planned roadworks."
    );
    private static readonly Option<string[]> Observed = Columns(
        "--observed",
        "Further columns for the model to read, whose values are known only afterwards, such as measured rain."
    );
    private static readonly Option<string[]> Static = Columns(
        "--static",
        "Further columns for the model to read, with one value for each sensor, such as its number of lanes."
    );
    private static readonly Option<Quantity?> Quantity = CommandLine.Choice<Quantity>("--quantity", "What the readings measure.");
    private static readonly Option<DateOrder?> DateOrder = CommandLine.Choice<DateOrder>(
        "--date-order",
        "The order of day, month and year, for dates such as 03/04/2024 that can be read in two ways."
    );
    private static readonly Option<DecimalMark?> Decimal = CommandLine.Choice<DecimalMark>(
        "--decimal",
        "The decimal mark, for numbers such as 1,234 that can be read in two ways."
    );
    private static readonly Option<string> Neighbours = new("--neighbours")
    {
        Description = "A file that says which sensors a road links, in rows of from,to[,cost].",
        HelpName = "FILE",
    };
    private static readonly Option<string> TimeZone = new("--time-zone")
    {
        Description = "The time zone of the roads, such as Europe/Paris.",
        HelpName = "ZONE",
    };
    private static readonly Option<string[]> Holidays = new("--holidays")
    {
        Description = "The public holidays: a country or region such as DE-BY, a file of dates, or both.",
        HelpName = "CODE|FILE",
    };
    private static readonly Option<string> Join = new("--join")
    {
        Description = "A second file with columns for --known, --observed or --static, such as the weather. Its step may differ.",
        HelpName = "FILE",
    };
    private static readonly Option<string> Events = new("--events")
    {
        Description = "Closures, incidents and planned events, in rows of sensor,from,to,kind[,effect].",
        HelpName = "FILE",
    };
    private static readonly Option<string> EventGroups = new("--event-groups")
    {
        Description = "The groups that events may name, in rows of sensor,group. By default those of --groups.",
        HelpName = "FILE",
    };
    private static readonly Option<string> Start = new("--start")
    {
        Description = "The first row's time, for a file with no times or no year.",
        HelpName = "TIME",
    };
    private static readonly Option<string> Step = new("--step")
    {
        Description = "The time from one reading to the next, such as 5min, 1h or 1d.",
        HelpName = "LENGTH",
    };
    private static readonly Option<string> Sheet = new("--sheet")
    {
        Description = "The sheet to read, if a workbook has several.",
        HelpName = "NAME",
    };
    private static readonly Option<string> Encoding = new("--encoding")
    {
        Description = "The encoding of a text file that is not UTF-8, such as windows-1250.",
        HelpName = "NAME",
    };
    private static readonly Option<string> TimeFormat = new("--time-format")
    {
        Description = "How times are spelled, such as \"ddMMyyyy HHmm\".",
        HelpName = "PATTERN",
    };
    private static readonly Option<string[]> Missing = Columns("--missing", "Numbers or words that mark a missing reading.");
    private static readonly Option<bool> Sum = new("--sum")
    {
        Description = "Add up the rows of one sensor and time, such as its directions.",
    };
    private static readonly Option<bool> CountRows = new("--count-rows")
    {
        Description = "Each row is one vehicle; count them in each --step.",
    };
    private static readonly Option<string> Latest = new("--latest")
    {
        Description = "A column that says when each row arrived. Of the rows for one sensor and time, the latest counts.",
        HelpName = "COLUMN",
    };
    private static readonly Option<bool> Cumulative = new("--cumulative")
    {
        Description = "The values are running totals; take their differences.",
    };
    private static readonly Option<string> Resample = new("--resample")
    {
        Description = "Bring the readings to a longer step, such as 1h.",
        HelpName = "LENGTH",
    };
    private static readonly Option<string> ArrayName = new("--array")
    {
        Description = "The array to read, if a .npz, .mat or .h5 file has several.",
        HelpName = "NAME",
    };
    private static readonly Option<int?> Channel = new("--channel")
    {
        Description = "The channel to read, counted from 0, if that array has several, such as flow and speed.",
        HelpName = "N",
    };

    public static readonly Option<string> Unit = new("--unit")
    {
        Description = "The unit that charts and reports show, such as bicycles or km/h.",
        HelpName = "NAME",
    };

    private static readonly Option[] ForFiles =
    [
        Time,
        Sensor,
        Value,
        Known,
        Observed,
        Static,
        DateOrder,
        Decimal,
        TimeZone,
        Start,
        Step,
        Sheet,
        Encoding,
        TimeFormat,
        Missing,
        Sum,
        CountRows,
        Latest,
        Cumulative,
        ArrayName,
        Channel,
    ];

    private static readonly Option[] ForAnyData =
    [
        Quantity,
        Neighbours,
        Holidays,
        Join,
        Events,
        EventGroups,
        Resample,
        Unit,
        .. DateFlags.ForData,
    ];

    /// <summary>Those that suit a table of one row. Running totals and longer steps need the rows around it.</summary>
    public static Option[] ForFeeds { get; } =
    [
        Time,
        Sensor,
        Value,
        DateOrder,
        Decimal,
        TimeZone,
        Step,
        Sheet,
        Encoding,
        TimeFormat,
        Missing,
        Sum,
        Latest,
        Quantity,
        Neighbours,
        Holidays,
        Unit,
    ];

    public static Argument<string[]> Data { get; } =
        new("DATA") { Description = "Files, folders or archives, or a data set's name.", Arity = ArgumentArity.OneOrMore };

    public static Command WithData(this Command command)
    {
        command.Add(Data);
        Array.ForEach([.. ForFiles, .. ForAnyData, CommandLine.Json], command.Add);
        return command;
    }

    /// <summary>Reads the data and prints its warnings. A model's own columns are used where no flag names others.</summary>
    /// <param name="parsed">The command.</param>
    /// <param name="cancellation">Checked while reading.</param>
    /// <param name="model">The model that the data is for, if there is one already.</param>
    /// <param name="bearing">Chooses the warnings that bear on the result. They then wait, to be printed in order with its own.</param>
    public static TrafficData Load(
        ParseResult parsed,
        CancellationToken cancellation,
        TrainedModel? model = null,
        Func<TrafficData, IEnumerable<Diagnostic>>? bearing = null
    ) => Load(parsed.GetRequiredValue(Data), parsed, cancellation, model, bearing);

    /// <summary>The same for some sources in place of DATA.</summary>
    public static TrafficData Load(
        string[] sources,
        ParseResult parsed,
        CancellationToken cancellation,
        TrainedModel? model = null,
        Func<TrafficData, IEnumerable<Diagnostic>>? bearing = null
    )
    {
        Html.IsInTool = true;
        ReadOptions options = DateFlags.AddTo(OptionsOf(parsed), parsed);
        TrafficData data =
            sources is [var name] && Datasets.IsMeantBy(name) ? LoadNamed(name, parsed, options.ForNamedSet(model), cancellation)
            : sources.FirstOrDefault(source => !Path.Exists(source)) is { } absent
                ? throw new BadInputException(
                    $"There is no file, folder or data set '{absent}'. The data sets are {string.Join(", ", Datasets.Names)}."
                )
            : model is null ? TrafficFiles.Read(sources, options, cancellation)
            : model.ReadAlike(sources, options, cancellation);
        data = data with { BaseUnit = parsed.GetValue(Unit) };
        Terminal.Hold(model is null ? [] : IdleFlags.OfSavedModel(parsed, model));
        Terminal.Hold(data.IsSimulated ? [new(Finding.SimulatedData, $"This data is simulated.")] : []);
        Terminal.Hold(bearing is null ? data.Diagnostics : bearing(data));
        if (bearing is null)
        {
            Terminal.Warn([]);
        }

        return data;
    }

    public static ReadOptions OptionsOf(ParseResult parsed)
    {
        string[] Names(Option<string[]> flag) =>
            [.. (parsed.GetValue(flag) ?? []).SelectMany(names => names.Split(',', StringSplitOptions.RemoveEmptyEntries))];
        return new ReadOptions
        {
            Time = Names(Time),
            Sensor = Names(Sensor),
            Value = Names(Value),
            Known = Names(Known),
            Observed = Names(Observed),
            Static = Names(Static),
            Quantity = parsed.GetValue(Quantity),
            DateOrder = parsed.GetValue(DateOrder),
            DecimalMark = parsed.GetValue(Decimal),
            Neighbours = parsed.GetValue(Neighbours),
            TimeZone = parsed.GetValue(TimeZone),
            Holidays = parsed.GetValue(Holidays) is [_, ..] sources ? string.Join(',', sources) : null,
            Join = parsed.GetValue(Join),
            Events = parsed.GetValue(Events),
            EventGroups =
                parsed.GetValue(Events) is not null
                && (parsed.GetValue(EventGroups) ?? parsed.GetValue(TotalFlags.Groups)) is { } groups
                    ? Terminal.HoldFrom(log => SensorFiles.ReadGroups(groups, log))
                    : null,
            TimeFormat = parsed.GetValue(TimeFormat),
            Missing = Names(Missing),
            Sum = parsed.GetValue(Sum),
            CountRows = parsed.GetValue(CountRows),
            Latest = parsed.GetValue(Latest),
            Cumulative = parsed.GetValue(Cumulative),
            Array = parsed.GetValue(ArrayName),
            Channel = parsed.GetValue(Channel),
            Resample = parsed.GetValue(Resample) is { } longer ? Typed.Length(Resample.Name, longer) : null,
            Encoding = parsed.GetValue(Encoding),
            Sheet = parsed.GetValue(Sheet),
            Start = parsed.GetValue(Start) is { } start ? Typed.LocalTime(Start.Name, start) : null,
            Step = parsed.GetValue(Step) is { } step ? Typed.Length(Step.Name, step) : null,
        };
    }

    /// <summary>DATA and the reading flags as they were given, for another command to repeat.</summary>
    public static IEnumerable<string> AsTyped(ParseResult parsed) =>
        parsed
            .GetRequiredValue(Data)
            .Concat(
                from flag in ForFiles.Concat(ForAnyData).Where(flag => flag is not Option<bool>)
                from token in parsed.GetResult(flag)?.Tokens ?? []
                from word in new[] { flag.Name, token.Value }
                select word
            )
            .Concat(new[] { Sum, CountRows, Cumulative }.Where(parsed.GetValue).Select(flag => flag.Name));

    /// <summary>The files that the command reads, which its output must not replace.</summary>
    public static IEnumerable<string?> Inputs(ParseResult parsed) =>
        [
            .. FilesIn(parsed.GetValue(Data) ?? []),
            parsed.GetValue(Neighbours),
            parsed.GetValue(Join),
            parsed.GetValue(Events),
            parsed.GetValue(EventGroups),
            .. (parsed.GetValue(Holidays) ?? []).SelectMany(sources => sources.Split(',').Append(sources)),
        ];

    public static IEnumerable<string> FilesIn(IEnumerable<string> sources) =>
        sources.SelectMany(source => Directory.Exists(source) ? FoundFiles.TablesIn(source) : [source]);

    /// <summary>Notes the outputs that lie in one of the command's input folders, so that they are not read as readings next time.</summary>
    public static void MarkOutputs(ParseResult parsed, params IEnumerable<string> outputs) =>
        OwnOutputs.Mark(outputs, parsed.GetValue(Data) ?? []);

    private static Option<string[]> Columns(string name, string description) =>
        new(name) { Description = description, HelpName = "A,B" };

    private static TrafficData LoadNamed(string name, ParseResult parsed, ReadOptions options, CancellationToken cancellation)
    {
        Option[] ofJoinedFile = options.Join is null ? [] : [Known, Observed, Static];
        Option? misplaced = ForFiles.Except(ofJoinedFile).FirstOrDefault(flag => parsed.GetResult(flag) is { Implicit: false });
        BadInputException.ThrowUnless(
            misplaced is null,
            $"{name} is a data set with its own layout, and {misplaced?.Name} is for files. Leave it out, or give the file's path, such as ./{name}."
        );
        TrafficData data = ProgressBars.Show(bars => Datasets.Load(name, bars, cancellation));
        return TrafficFiles.Joined(
            options,
            rest =>
                rest.Covariates.FirstOrDefault(entry => !data.Covariates.Any(own => own.Name == entry.Column)).Column
                    is { } absent
                    ? throw new BadInputException($"{options.Join} has no column '{absent}'. Check its header.")
                    : SideFiles.Apply(data, rest, new ReadingLog()),
            cancellation
        );
    }
}
