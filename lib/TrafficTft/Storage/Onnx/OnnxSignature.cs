using System.Text.Json;

namespace TrafficTft;

/// <summary>One input of the graph, [batch, steps, columns]. Positions count from 0 at the first forecast step.</summary>
internal sealed record OnnxPart(string Name, int FirstPosition, int Steps, IReadOnlyList<ColumnEncoding> Columns);

/// <summary>What an exported model asks for: every input of the network that the graph cannot hold itself.</summary>
internal sealed class OnnxSignature
{
    /// <summary>The static column by which the band follows recent errors.</summary>
    public const string BandFactor = "band_factor";

    /// <summary>The future columns of a blend: the pretrained network's share, and its three quantiles.</summary>
    public static readonly string[] BlendColumns = ["pretrained_share", "pretrained_q0.1", "pretrained_q0.5", "pretrained_q0.9"];

    public OnnxSignature(InputEncoding encoding, Calibration calibration, bool isBlended)
    {
        // Every input set has the sensor as its first column.
        (Encoding, Sensors) = (encoding, encoding.Columns[0].Classes!);
        Fixed = encoding.FixedColumns(Sensors);
        ColumnEncoding[] Given(params CovariateRole[] roles) =>
            [
                .. roles.SelectMany(role =>
                    encoding.Columns.Where(column => column.Role == role && !Fixed.ContainsKey(column.Name))
                ),
            ];
        ColumnEncoding[] factor = calibration.Until is null
            ? []
            : [new(BandFactor, CovariateRole.Static, InputScaling.None, Scale.Identity, null)];
        Static = new("static", -1, 1, [.. Given(CovariateRole.Static), .. factor]);
        Past = new(
            "past",
            -encoding.History,
            encoding.History,
            [.. Given(CovariateRole.Known, CovariateRole.Observed).Where(column => !column.IsAheadOnly)]
        );
        IEnumerable<ColumnEncoding> extra = encoding.GivenOutputScale.Select(column => new ColumnEncoding(
            column.Name,
            column.Role,
            InputScaling.None,
            Scale.Identity,
            null
        ));
        IEnumerable<ColumnEncoding> blend = (isBlended ? BlendColumns : []).Select(name => new ColumnEncoding(
            name,
            CovariateRole.Known,
            InputScaling.None,
            Scale.Identity,
            null
        ));
        Future = new("future", 0, encoding.Horizon, [.. Given(CovariateRole.Known), .. blend, .. extra]);
    }

    public InputEncoding Encoding { get; }

    public IReadOnlyList<string> Sensors { get; }

    public IReadOnlyDictionary<string, InputColumn> Fixed { get; }

    public OnnxPart Static { get; }

    public OnnxPart Past { get; }

    public OnnxPart Future { get; }

    public IReadOnlyList<OnnxPart> Parts => [Static, Past, Future];

    /// <summary>Each input's column names, and each categorical's classes, as JSON.</summary>
    public IEnumerable<KeyValuePair<string, string>> Metadata() =>
        [
            .. Parts.Select(part =>
                KeyValuePair.Create(
                    $"{part.Name}_columns",
                    JsonSerializer.Serialize(part.Columns.Select(column => column.Name), PlainJson.Options)
                )
            ),
            new(
                "classes",
                JsonSerializer.Serialize(
                    Encoding
                        .Columns.Where(column => column.Classes is not null)
                        .ToDictionary(column => column.Name, column => column.Classes),
                    PlainJson.Options
                )
            ),
        ];
}
