using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One year's figures for each sensor and group.</summary>
public sealed class AnnualReport
{
    private const string Workbook = "annual.xlsx";

    internal AnnualReport(
        TrafficData data,
        int year,
        AnnualSite[] sites,
        Ranged networkChange,
        int comparedSensors,
        IEnumerable<Diagnostic> diagnostics
    )
    {
        Data = data;
        Year = year;
        Sites = sites;
        NetworkChange = networkChange;
        ComparedSensors = comparedSensors;
        Diagnostics = diagnostics.InOrder();
    }

    /// <summary>The calendar year.</summary>
    public int Year { get; }

    /// <summary>The sensors, and then the groups.</summary>
    public IReadOnlyList<AnnualSite> Sites { get; }

    /// <summary>From the year before, over the sensors that have an annual average in both, with its 80% range. NaN if none has.</summary>
    public Ranged NetworkChange { get; }

    /// <summary>Readings that were set aside, and figures that rest on little.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, the most serious first.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    internal TrafficData Data { get; }

    internal int ComparedSensors { get; }

    internal bool IsAdded => Data.Quantity is Quantity.Count or Quantity.HourlyFlow;

    /// <summary>A row for each site, with the columns of annual.csv.</summary>
    public DataFrame ToDataFrame() => AnnualTables.Sites(this).ToDataFrame();

    /// <summary>Writes annual.csv, months.csv, weekdays.csv, factors.csv, network.csv and calendar.csv, and all as the sheets of annual.xlsx.</summary>
    /// <exception cref="BadInputException">The data was read from one of those files.</exception>
    public void Write(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        RealPaths.RequireApart(FilesIn(folder), Data.Sources);
        (string Name, OutputTable Table)[] tables = [.. AnnualTables.All.Select(table => (table.Name, table.Of(this)))];
        Array.ForEach(tables, table => table.Table.Write(Path.Combine(folder, $"{table.Name}.csv")));

        // The calendar of thousands of sites is longer than a sheet.
        bool calendarFits = (long)Sites.Count * 366 <= WorkbookWriter.MostRows;
        AtomicFile.Write(Path.Combine(folder, Workbook), stream =>
            WorkbookWriter.Write(stream, calendarFits ? tables : tables[..^1])
        );
    }

    /// <summary>How the averages were reached, and the network's change.</summary>
    public override string ToString()
    {
        AnnualSite[] sensors = [.. Sites.Where(site => !site.IsGroup)];
        IEnumerable<string> methods =
            from method in sensors
                .CountBy(site => site.Method)
                .OrderBy(method => method.Key == AadtMethod.None)
                .ThenBy(method => method.Key)
            select method.Key switch
            {
                AadtMethod.Permanent => $"{method.Value} ran for most of the year",
                AadtMethod.Expanded => $"{method.Value} had a shorter count that is expanded",
                AadtMethod.MeanOfDays => $"{method.Value} can give only the mean of the days counted",
                _ => $"{method.Value} had no whole day",
            };
        string change =
            ComparedSensors == 0
                ? $"No sensor has an annual average for both {Year - 1} and {Year}, so there is no change to give."
                : $"Over the {Words.Count(ComparedSensors, "sensor")} that both years have, the change from {Year - 1} is {NetworkChange.AsChange()}.";
        return $"Of {Words.Count(sensors.Length, "sensor")} in {Year}, {string.Join(", and ", methods)}. {change}";
    }

    internal static IEnumerable<string> FilesIn(string folder) =>
        AnnualTables.All.Select(table => $"{table.Name}.csv").Append(Workbook).Select(file => Path.Combine(folder, file));
}
