using System.Formats.Tar;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;

namespace TrafficTft.Tests;

/// <summary>Known counts, written in random combinations of layout, format, totals, parts, extra columns and spelling. Each seed is one case.</summary>
public sealed class CombinationTests : ReadingTests
{
    private static readonly string[] Names = ["Quay", "Hill Road", "Königstraße", "Weir 2", "Ash"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 300)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Each_is_read_exactly_and_its_numbers_are_accounted_for(int seed)
    {
        var export = new Export(new SeededRandom(seed));
        string path = Scratch.Write("export", export.Bytes());
        try
        {
            TrafficData data = TrafficFiles.Read(path, export.Options);
            bool isDoubted = export.IsAmbiguous && data.Warnings.Any(warning => warning.Contains("could be thousands"));
            Assert.True(isDoubted || export.Truth.Rows().SequenceEqual(data.Rows()), $"{export}: {string.Join(' ', data.Notes)}");
            Assert.DoesNotContain(data.Diagnostics, found => !isDoubted && found.Severity == DiagnosticSeverity.Serious);
        }
        catch (BadInputException refusal)
        {
            Assert.True(export.IsAmbiguous && refusal.Message.Contains("--decimal"), $"{export}: {refusal.Message}");
        }
    }

    private sealed class Export
    {
        private readonly SeededRandom _random;
        private readonly string _layout;
        private readonly string _format;
        private readonly string _culture;
        private readonly string _stamp;
        private readonly int _scale;
        private readonly double[] _outShares;
        private readonly bool _hasParts;
        private readonly bool _hasTotal;
        private readonly bool _namesEnds;
        private readonly string[] _extras;

        public Export(SeededRandom random)
        {
            _random = random;
            _layout = Pick("long", "wide", "days");
            _format = Pick(",", ";", "\t", "json", "jsonl", "xml", "html", "tar");
            // Where the comma is the decimal mark, no program writes it between cells.
            _culture =
                _format is "json" or "jsonl" or "xml" ? ""
                : _format is "," or "tar" ? Pick("", "en-US")
                : Pick("", "en-US", "de-DE", "fr-FR");
            _stamp = Pick("yyyy-MM-dd HH:mm", "s", "dd/MM/yyyy HH:mm:ss", "M/d/yyyy h:mm tt", "yyyyMMddHHmm");
            _scale = Pick(1, 10, 100);
            _hasParts = Pick(true, false);
            _hasTotal = Pick(true, false);
            _namesEnds = _layout != "days" && Pick(true, false, false);
            _extras = Array.FindAll(["row", "year", "speed", "latitude", "received"], _ => Pick(true, false, false));
            string[] sensors = [.. Names.OrderBy(_ => random.NextDouble()).Take(Pick(2, 3, 4))];
            _outShares = Array.ConvertAll(sensors, _ => Pick(0, 0.0004, 0.4));
            var axis = TimeAxis.Regular(new DateTime(2023, 1 + random.Next(12), 13 + random.Next(12)), TimeSpan.FromHours(1), 72);
            Truth = new(
                axis,
                sensors,
                [
                    .. sensors.Select(_ =>
                        Series.Of(axis.Count, hour => Math.Round(_scale * Busy(hour) * random.Between(0.8, 1.2)))
                    ),
                ]
            );
        }

        public TrafficData Truth { get; }

        public ReadOptions Options => new() { Sum = _layout == "days" && _hasParts };

        /// <summary>The one ambiguous kind: a point or a comma before three digits in every count, so that none shows which it is.</summary>
        public bool IsAmbiguous => _scale == 100 && _culture is "en-US" or "de-DE";

        public override string ToString() =>
            $"{_layout} as {_format}, {_culture} {_stamp}, scale {_scale}, parts {_hasParts}, total {_hasTotal}, ends {_namesEnds}, with {string.Join(' ', _extras)}";

        public byte[] Bytes()
        {
            (string Name, string Cell)[][] rows = [.. Rows().Select((cells, row) => cells.Concat(Extras(row)).ToArray())];
            string Delimited(string separator) =>
                string.Concat(
                    rows.Select(row => row.Select(cell => cell.Cell))
                        .Prepend(rows[0].Select(cell => cell.Name))
                        .Select(cells =>
                            string.Join(separator, cells.Select(cell => cell.Contains(separator) ? $"\"{cell}\"" : cell)) + "\n"
                        )
                );
            IEnumerable<string> Records() =>
                rows.Select(row => JsonSerializer.Serialize(row.ToDictionary(cell => cell.Name, cell => Typed(cell.Cell))));
            string HtmlRow(IEnumerable<string> cells) =>
                $"<tr>{string.Concat(cells.Select(cell => $"<td>{WebUtility.HtmlEncode(cell)}</td>"))}</tr>\n";

            byte[] text = Encoding.UTF8.GetBytes(
                _format switch
                {
                    "json" => $"{{\"count\":{rows.Length},\"data\":{{\"rows\":[{string.Join(',', Records())}]}}}}",
                    "jsonl" => string.Join('\n', Records()),
                    "xml" => new XElement(
                        "export",
                        rows.Select(row => new XElement(
                            "row",
                            row.Select(cell => new XAttribute(System.Xml.XmlConvert.EncodeLocalName(cell.Name), cell.Cell))
                        ))
                    ).ToString(),
                    "html" =>
                        $"<html><h1>Counts</h1><table>{HtmlRow(rows[0].Select(cell => cell.Name))}{string.Concat(rows.Select(row => HtmlRow(row.Select(cell => cell.Cell))))}</table>",
                    _ => Delimited(_format == "tar" ? "," : _format),
                }
            );
            text = _format == "tar" ? InTar(text) : text;
            return Pick(true, false, false) ? RoundTripTests.Gzip(text) : text;
        }

        private static object Typed(string cell) =>
            decimal.TryParse(cell, CultureInfo.InvariantCulture, out decimal number) ? number : cell;

        private static byte[] InTar(byte[] text)
        {
            using var archive = new MemoryStream();
            using (var writer = new TarWriter(archive, leaveOpen: true))
            {
                writer.WriteEntry(
                    new PaxTarEntry(TarEntryType.RegularFile, "counts.csv") { DataStream = new MemoryStream(text) }
                );
            }

            return archive.ToArray();
        }

        private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

        private string Number(double value, string format = "N0") =>
            value.ToString(_culture is "" ? format.Replace('N', 'F') : format, CultureInfo.GetCultureInfo(_culture));

        private double Out(int sensor, int step) => Math.Floor(Truth[sensor, step] * _outShares[sensor]);

        private (string, string) TimeAt(int step) =>
            (
                _namesEnds ? "end_time" : "time",
                Truth.Times[step + (_namesEnds ? 1 : 0)].ToString(_stamp, CultureInfo.InvariantCulture)
            );

        private IEnumerable<(string, string)[]> Rows()
        {
            IEnumerable<int> steps = Enumerable.Range(0, Truth.Steps);
            IEnumerable<int> sensors = Enumerable.Range(0, Truth.Sensors.Count);
            (string, string)[] Site(string name, string prefix, int sensor, int step) =>
                _hasParts
                    ?
                    [
                        (name, Number(Truth[sensor, step])),
                        ($"{prefix}IN", Number(Truth[sensor, step] - Out(sensor, step))),
                        ($"{prefix}OUT", Number(Out(sensor, step))),
                    ]
                    : [(name, Number(Truth[sensor, step]))];
            (string, string)[] Total(double sum) => _hasTotal ? [("Total", Number(sum))] : [];
            (string, string)[] Day(int sensor, int[] day, string direction)
            {
                double ValueAt(int step) =>
                    direction == "out" ? Out(sensor, step) : Truth[sensor, step] - (_hasParts ? Out(sensor, step) : 0);
                return
                [
                    ("site", Truth.Sensors[sensor]),
                    ("direction", direction),
                    ("date", Truth.Times[day[0]].ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
                    .. day.Select(
                        (step, hour) => (_stamp == "s" ? $"{hour:00}_{hour + 1:00}" : $"{hour:00}:00", Number(ValueAt(step)))
                    ),
                    .. Total(day.Sum(ValueAt)),
                ];
            }

            return _layout switch
            {
                "long" => steps.SelectMany(step =>
                    sensors.Select(sensor =>
                        ((string, string)[])[("site", Truth.Sensors[sensor]), TimeAt(step), .. Site("volume", "", sensor, step)]
                    )
                ),
                "wide" => steps.Select(step =>
                    ((string, string)[])
                        [
                            TimeAt(step),
                            .. sensors.SelectMany(sensor =>
                                Site(Truth.Sensors[sensor], $"{Truth.Sensors[sensor]} ", sensor, step)
                            ),
                            .. Total(sensors.Sum(sensor => Truth[sensor, step])),
                        ]
                ),
                _ => from sensor in sensors
                from day in steps.Chunk(24)
                from direction in _hasParts ? "in out".Split(' ') : ["in"]
                select Day(sensor, day, direction),
            };
        }

        private IEnumerable<(string, string)> Extras(int row) =>
            _extras.Select(name =>
                (
                    name,
                    name switch
                    {
                        "row" => Csv.Number(row + 1),
                        "year" => "2023",
                        "speed" => Number(_random.Between(20, 70), "N1"),
                        "latitude" => Number(51.96071, "N5"),
                        _ => new DateTime(2024, 1, 14).AddSeconds(row * 7).ToString("s", CultureInfo.InvariantCulture),
                    }
                )
            );
    }
}
