using System.Globalization;

namespace TrafficTft.Tests;

/// <summary>What the tests of reading share: a folder, small files on one line, and data as one line.</summary>
public abstract class ReadingTests : IDisposable
{
    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Each sensor with the readings that it has.</summary>
    protected static string Summary(TrafficData data) =>
        string.Join(
            '|',
            data.Sensors.Select(
                (name, sensor) => $"{name} {string.Join(' ', data.Readings[sensor].Observed().Select(Csv.Number))}"
            )
        );

    protected static string Lines(int count, Func<int, FormattableString> line) =>
        string.Join(" / ", Enumerable.Range(0, count).Select(row => FormattableString.Invariant(line(row))));

    /// <summary>Hours from <see cref="Counts.Start"/>, as a file spells them.</summary>
    protected static string Hour(double hours) => Counts.Start.AddHours(hours).ToString("s", CultureInfo.InvariantCulture);

    /// <summary>A count for an hour, with a daily wave and some scatter.</summary>
    protected static int Busy(int hour) => 120 - (int)(90 * Math.Cos((hour - 3) * Math.PI / 12)) + (hour * 37 % 11);

    /// <summary>What <see cref="Summary"/> gives for a sensor with so many hours of those, each times a factor.</summary>
    protected static string BusySummary(string sensor, int hours, int factor = 1) =>
        $"{sensor} {string.Join(' ', Enumerable.Range(0, hours).Select(hour => factor * Busy(hour)))}";

    /// <summary>A slash between spaces ends a line.</summary>
    protected string Write(string name, string file) => Scratch.Write(name, file.Replace(" / ", "\n") + "\n");

    protected TrafficData Read(string file, ReadOptions? options = null) => TrafficFiles.Read(Write("counts.csv", file), options);

    protected string Refusal(string file, ReadOptions? options = null) =>
        Assert.Throws<BadInputException>(() => Read(file, options)).Message;

    /// <summary>Has the system's Python write the file whose path it finds in <c>path</c>.</summary>
    protected string WrittenBy(string module, string name, string script)
    {
        Command
            .Run(Needs.Python(module), ["-c", $"import sys, datetime as d\npath = sys.argv[1]\n{script}", Scratch[name]])
            .Expect(0);
        return Scratch[name];
    }
}
