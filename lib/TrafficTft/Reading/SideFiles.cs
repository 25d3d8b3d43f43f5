namespace TrafficTft;

/// <summary>What is given beside the readings: road links, holidays and a time zone.</summary>
internal static class SideFiles
{
    public static TimeZoneInfo? Zone(string? id) =>
        id is null
            ? null
            : TimeZones.Find(id)
                ?? throw new BadInputException(
                    TimeZones.Find("Europe/Paris") is null
                        ? $"The time zone '{id}' cannot be looked up, as this system has no time zones. Install its package tzdata."
                        : $"There is no time zone '{id}'. Give an IANA name, such as Europe/Paris or America/Los_Angeles."
                );

    /// <summary>Rows of from, to and optionally cost, under an optional header.</summary>
    public static SensorLink[] Links(string path, IReadOnlyList<string> sensors, ReadingLog log)
    {
        var table = SideTable.Read(path, cells => SideTable.Find(cells, "from") >= 0 && SideTable.Find(cells, "to") >= 0);
        int from = table.Header is null ? 0 : SideTable.Find(table.Header, "from");
        int to = table.Header is null ? 1 : SideTable.Find(table.Header, "to");
        int costs = SideTable.Find(table.Header ?? [], "cost", "distance") is >= 0 and int named
            ? named
            : Enumerable.Range(0, 3).Except([from, to]).First();
        HashSet<string> known = [.. sensors];
        List<SensorLink> links = [];
        List<string> absent = [];

        // Rows above the first that names a sensor are headings of another kind.
        foreach (SideTable.Row row in table.Rows.SkipWhile(row => !known.Contains(row[from]) && !known.Contains(row[to])))
        {
            string[] ends = [row[from], row[to]];
            double cost = row[costs] is "" ? 1 : NumberReader.Peek(row[costs]);
            if (ends.Contains("") || !(cost >= 0))
            {
                throw row.Error(
                    "a row must name the two sensors that a road links, and may add a cost of 0 or more. Correct the row."
                );
            }

            absent.AddRange(ends.Where(end => !known.Contains(end)));
            links.AddRange(ends.All(known.Contains) ? [new SensorLink(ends[0], ends[1], cost)] : []);
        }

        BadInputException.ThrowUnless(
            links.Count > 0,
            $"{path}: no row links two of the data's sensors, which are {Words.List(sensors)}. Use the same names in both files."
        );
        if (absent.Count > 0)
        {
            log.Warn(
                Finding.LeftOut,
                $"{path}: the links of {Words.List(absent.Distinct())} are left out, as the data has no such sensor."
            );
        }

        table.WarnOfUnused(log, from, to, costs);
        return [.. links];
    }

    /// <summary>A country or region, files with a date in each row, or both, with commas between them.</summary>
    public static HolidayCalendar Holidays(string sources, DateOrder? order)
    {
        static bool IsCode(string source) =>
            !File.Exists(source)
            && (source.Length <= 3 || (source[2] is '-' or '_' && !source.Contains('.') && !source.Contains('/')));
        string[] parts = File.Exists(sources) ? [sources] : sources.Split(',', StringSplitOptions.TrimEntries);
        string[] codes = [.. parts.Where(IsCode)];
        BadInputException.ThrowUnless(
            codes.Length <= 1,
            $"--holidays takes one country or region, and not {Words.List(codes)}. Put further dates in a file."
        );
        DateOnly[] dates = [.. parts.Except(codes).SelectMany(file => HolidayFile.Read(file, order))];
        return codes is [var code] ? HolidayCalendar.OfCountry(code).With(dates) : HolidayCalendar.OfDates(dates);
    }

    /// <summary>Applies the options that suit any data, whether read from a file or a named set.</summary>
    public static TrafficData Apply(TrafficData data, ReadOptions options, ReadingLog log)
    {
        data = new ChosenDates(data.Times, options).Apply(data);
        data = options is { Quantity: { } quantity, IsQuantityRemembered: false } ? data with { Quantity = quantity } : data;
        data = data with
        {
            Links = options.Neighbours is null ? data.Links : Links(options.Neighbours, data.Sensors, log),
            Holidays = options.Holidays is null ? data.Holidays : Holidays(options.Holidays, options.DateOrder),
        };
        data = options.Events is { } events ? data with { Events = EventFile.Read(events, data, options, log) } : data;
        data = options.Resample is { } step ? Resampling.To(data, step, log) : data;
        return data with { Notes = [.. data.Notes, .. log.Notes], Diagnostics = [.. data.Diagnostics, .. log.Diagnostics] };
    }
}
