using System.Globalization;

namespace TrafficTft;

/// <summary>The format of the Monash forecasting archive: a header, and then a line for each series with its name, start and values.</summary>
internal sealed class TsfFile(string source)
{
    /// <summary>Series that start at different times leave cells empty, and this many of those are allowed for each value.</summary>
    private const int MostCellsPerValue = 50;

    private static readonly Dictionary<string, TimeSpan> Frequencies = new(StringComparer.OrdinalIgnoreCase)
    {
        ["4_seconds"] = TimeSpan.FromSeconds(4),
        ["minutely"] = TimeSpan.FromMinutes(1),
        ["5_minutes"] = TimeSpan.FromMinutes(5),
        ["10_minutes"] = TimeSpan.FromMinutes(10),
        ["15_minutes"] = TimeSpan.FromMinutes(15),
        ["half_hourly"] = TimeSpan.FromMinutes(30),
        ["hourly"] = TimeSpan.FromHours(1),
        ["daily"] = TimeSpan.FromDays(1),
        ["weekly"] = TimeSpan.FromDays(7),
    };

    private readonly List<bool> _isDate = [];
    private readonly List<(string Name, DateTime? Start, double[] Values)> _series = [];
    private string? _frequency;
    private bool _hasEqualLengths;
    private int _line;

    public static bool Begins(IEnumerable<string> lines) =>
        lines.FirstOrDefault(line => !line.StartsWith('#'))?.Split(' ')[0].ToLowerInvariant() is "@relation" or "@attribute";

    /// <summary>A column of times, and one for each series.</summary>
    public RawTable Load(TextReader text, ReadOptions options, CancellationToken cancellation)
    {
        bool isInData = false;
        while (text.ReadLine()?.Trim() is { } line)
        {
            cancellation.ThrowIfCancellationRequested();
            _line++;
            if (line is "" or ['#', ..])
            {
                continue;
            }

            if (isInData)
            {
                AddSeries(line);
            }
            else
            {
                isInData = AddHeader(line.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
            }
        }

        return _series.Count > 0 ? ToTable(options) : throw Error("the file has no series under a line @data. Export it again.");
    }

    private BadInputException Error(string causeAndRemedy) => new($"{source}, line {_line}: {causeAndRemedy}");

    /// <summary>True for the header's last line.</summary>
    private bool AddHeader(string[] words)
    {
        _isDate.AddRange(words is ["@attribute", .., var type] ? [type == "date"] : []);
        _frequency = words is ["@frequency", var frequency] ? frequency : _frequency;
        _hasEqualLengths |= words is ["@equallength", "true"];
        return words is [['@', ..] tag, ..]
            ? tag == "@data"
            : throw Error("a line above @data must begin with @ or #. Correct it.");
    }

    private void AddSeries(string line)
    {
        string[] parts = line.Split(':');
        if (parts.Length != _isDate.Count + 1 || _series.Count >= ReadingLimits.Columns)
        {
            throw Error(
                $"a series needs {Words.Count(_isDate.Count, "attribute")} and its values, with colons between, and a file may have {ReadingLimits.Columns:N0}. Correct it."
            );
        }

        double ValueOf(string cell) =>
            double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && Math.Abs(value) < NumberReader.Largest
                ? value
            : NumberReader.IsMissing(cell.Trim()) ? double.NaN
            : throw Error($"'{Words.Excerpt(cell)}' is not a number. Correct it, or write ? for a missing reading.");
        DateTime StartOf(string cell) =>
            Stamp.Parse(cell) is { Date: not null, Order: { } order } stamp
            && stamp.Day(order) is { Year: >= ReadingLimits.FirstYear and <= ReadingLimits.LastYear } day
                ? day + (stamp.Clock ?? default)
                : throw Error($"'{Words.Excerpt(cell)}' is not a time. Write it as 2024-03-04 08-00-00.");

        string name = _isDate.IndexOf(false) is >= 0 and int label ? Labels.Tidy(parts[label].Trim()) : "";
        double[] values = Array.ConvertAll(parts[^1].Split(','), ValueOf);
        if (_hasEqualLengths && _series is [var first, ..] && first.Values.Length != values.Length)
        {
            throw Error(
                "the series is not as long as the first, though the header says so, as if the file was cut off. Download it again."
            );
        }

        _series.Add(
            (
                name.Length > 0 ? name : Csv.Number(_series.Count + 1),
                _isDate.IndexOf(true) is >= 0 and int date ? StartOf(parts[date]) : null,
                values
            )
        );
    }

    private RawTable ToTable(ReadOptions options)
    {
        if (_series.CountBy(series => series.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new BadInputException($"{source}: two series are named '{Words.Excerpt(twice)}'. Give each its own name.");
        }

        TimeSpan step =
            _frequency is null ? options.Step ?? throw new BadInputException($"{source} has no @frequency. Give --step.")
            : Frequencies.TryGetValue(_frequency, out TimeSpan known) ? known
            : throw new BadInputException(
                $"{source}: its frequency is '{Words.Excerpt(_frequency)}', and only these are read: {string.Join(", ", Frequencies.Keys)}."
            );
        DateTime first = _series.Min(series => series.Start)
            ?? options.Start
            ?? throw new BadInputException($"{source}: its series have no start. Give the first value's time with --start.");
        long[] starts = [.. _series.Select(series => ((series.Start ?? first) - first).Ticks)];
        long steps = _series.Zip(starts, (series, start) => (start / step.Ticks) + series.Values.Length).Max();
        BadInputException.ThrowUnless(
            starts.All(start => start % step.Ticks == 0),
            $"{source}: its series are on different grids, as their starts are no whole number of steps apart. Give each grid a file of its own."
        );
        BadInputException.ThrowUnless(
            steps * _series.Count <= 100_000 + (MostCellsPerValue * _series.Sum(series => (long)series.Values.Length))
                && steps <= ReadingLimits.Steps
                && first.Year + (step.TotalDays * steps / 365) < ReadingLimits.LastYear,
            $"{source}: its series are too long, or lie too far apart, for one time axis. Check their starts, or split the file."
        );

        Column ColumnOf((string Name, DateTime? Start, double[] Values) series, int index) =>
            Column.Of(index + 1, series.Name, (int)steps, row =>
                row - (starts[index] / step.Ticks) is >= 0 and var place && place < series.Values.Length
                    ? series.Values[place]
                    : double.NaN
            );

        IEnumerable<string> times = Enumerable
            .Range(0, (int)steps)
            .Select(row => (first + (step * row)).ToString("s", CultureInfo.InvariantCulture));
        return new(source, "a .tsf file", [Column.OfLabels(0, "time", times), .. _series.Select(ColumnOf)])
        {
            HasSensorColumns = true,
            UsedStart = _series[0].Start is null,
        };
    }
}
