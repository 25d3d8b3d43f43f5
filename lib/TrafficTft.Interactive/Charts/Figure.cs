using System.Globalization;
using Plotly.NET;
using Settings = System.Collections.Generic.Dictionary<string, object?>;

namespace TrafficTft.Interactive;

/// <summary>Builds a Plotly chart in the project's style. A chart cannot be made without a title and both axis labels.</summary>
internal sealed class Figure(string title, string xLabel, string yLabel, bool simulated)
{
    public const string Ink = "#222222";

    /// <summary>The palette of Okabe and Ito, which stays distinct with any colour blindness, then a grey.</summary>
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#5D3A9B",
        "#777777",
    ];
    private readonly List<Trace> _traces = [];

    /// <summary>Of the times that are drawn, for the label of an axis of time.</summary>
    private SortedSet<int>? _years;

    public Settings XAxis { get; } = Axis(xLabel);

    public Settings YAxis { get; } = Axis(yLabel);

    public int Height { get; init; } = 400;

    public static string Colour(int index) => Palette[index % Palette.Length];

    /// <summary>Plotly reads tags in text, so names from data are escaped.</summary>
    public static string Text(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal);

    // Five significant digits are more than a screen shows, and keep pages small.
    public static object?[] Values<TValue>(IEnumerable<TValue> values) =>
        [
            .. values.Select(value =>
                value switch
                {
                    double number => double.IsFinite(number)
                        ? double.Parse(number.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                        : null,
                    DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
                    string text => Text(text),
                    _ => (object?)value,
                }
            ),
        ];

    /// <summary>A chart over time, with the days that the axis never visits cut out.</summary>
    public static Figure OverTime(string title, TrafficData data, string? yLabel = null)
    {
        var figure = new Figure(title, "Local time", yLabel ?? $"Traffic ({data.Unit})", data.IsSimulated);
        figure._years = [];
        figure.XAxis["rangebreaks"] = Enum.GetValues<DayOfWeek>()
            .Except(data.Times.Days)
            .Select(day => new { pattern = "day of week", bounds = new[] { (int)day, ((int)day + 1) % 7 } })
            .ToArray();
        (figure.XAxis["tickformat"], figure.XAxis["nticks"], figure.XAxis["tickangle"]) = ("%H:%M<br>%a %d %b", 7, 0);
        return figure;
    }

    /// <summary>Counts some times as drawn. A page that adds its own traces calls this.</summary>
    public Figure Spanning(IEnumerable<DateTime> times)
    {
        _years?.UnionWith(times.Select(time => time.Year));
        if (_years is { Count: > 0 })
        {
            XAxis["title"] = Axis($"Local time ({string.Join(" to ", new[] { _years.Min, _years.Max }.Distinct())})")["title"];
        }
        return this;
    }

    public Figure Line<TX>(
        string name,
        IEnumerable<TX> x,
        IEnumerable<double> y,
        string colour,
        string dash = "solid",
        bool markers = false
    ) =>
        Add(
            "scatter",
            name,
            x,
            y,
            new()
            {
                ["mode"] = markers ? "lines+markers" : "lines",
                ["line"] = new
                {
                    color = colour,
                    dash,
                    width = 2,
                },
            }
        );

    /// <summary>Plotly's annotations, which lie over the traces.</summary>
    public List<object> Annotations { get; } = [];

    /// <summary>Markers alone.</summary>
    public Figure Points<TX, TY>(
        string name,
        IEnumerable<TX> x,
        IEnumerable<TY> y,
        string colour,
        bool inLegend = true,
        int size = 7
    ) =>
        Add(
            "scatter",
            name,
            x,
            y,
            new()
            {
                ["mode"] = "markers",
                ["marker"] = new
                {
                    color = colour,
                    size,
                    opacity = 0.8,
                },
                ["cliponaxis"] = false,
                ["showlegend"] = inLegend ? null : false,
            }
        );

    public Figure Band<TX>(
        string name,
        IReadOnlyList<TX> x,
        IEnumerable<double> lower,
        IEnumerable<double> upper,
        string colour
    ) =>
        Add(
            "scatter",
            name,
            x.Concat(x.Reverse()),
            upper.Concat(lower.Reverse()),
            new()
            {
                ["mode"] = "none",
                ["fill"] = "toself",
                ["fillcolor"] = $"{colour}33",
                ["hoverinfo"] = "skip",
                ["showlegend"] = name.Length > 0 ? null : false,
            }
        );

    public Figure Bars(string name, IEnumerable<string> labels, IEnumerable<double> values, string colour)
    {
        XAxis["type"] = "category";
        return Add("bar", name, labels, values, new() { ["marker"] = new { color = colour } });
    }

    /// <summary>The first label is at the top.</summary>
    public Figure Ranking(IEnumerable<string> labels, IEnumerable<double> values)
    {
        (YAxis["type"], YAxis["autorange"], YAxis["dtick"]) = ("category", "reversed", 1);
        return Add(
            "bar",
            "",
            values,
            labels,
            new()
            {
                ["orientation"] = "h",
                ["marker"] = new { color = Colour(0) },
                ["showlegend"] = false,
            }
        );
    }

    /// <summary>Each bar starts where the one above it ends, and a last one shows their sum.</summary>
    public Figure Waterfall(IReadOnlyList<(string Label, double Value)> parts, string sumLabel)
    {
        double[] values = [.. parts.Select(part => part.Value), parts.Sum(part => part.Value)];
        string TextOf(double value, int index) =>
            (value > 0 && index > 0 && index < parts.Count ? "+" : "") + Words.Amount(value);
        (YAxis["type"], YAxis["autorange"], YAxis["dtick"]) = ("category", "reversed", 1);
        return Add(
            "waterfall",
            "",
            values,
            parts.Select(part => part.Label).Append(sumLabel),
            new()
            {
                ["orientation"] = "h",
                ["measure"] = (string[])["absolute", .. parts.Skip(1).Select(_ => "relative"), "total"],
                ["text"] = values.Select(TextOf).ToArray(),
                ["textposition"] = "auto",
                ["cliponaxis"] = false,
                ["increasing"] = new { marker = new { color = Colour(1) } },
                ["decreasing"] = new { marker = new { color = Colour(0) } },
                ["totals"] = new { marker = new { color = Colour(7) } },
                ["connector"] = new { line = new { color = "#BBBBBB", width = 1 } },
                ["showlegend"] = false,
            }
        );
    }

    public Figure Histogram(IEnumerable<double> values) =>
        Add(
            "histogram",
            "",
            values,
            Array.Empty<double>(),
            new()
            {
                ["y"] = null,
                ["marker"] = new { color = Colour(0) },
                ["showlegend"] = false,
            }
        );

    public Figure HeatMap<TX, TY>(
        IEnumerable<TX> x,
        IEnumerable<TY> y,
        IEnumerable<IEnumerable<double>> rows,
        string label,
        bool signed = false
    ) =>
        Add(
            "heatmap",
            "",
            x,
            y,
            new()
            {
                ["z"] = rows.Select(Values).ToArray(),
                ["colorscale"] = signed ? "RdBu" : new object[][] { [0, "#FFFFFF"], [1, "#003F66"] },
                ["zmid"] = signed ? 0 : null,
                ["colorbar"] = new { title = new { text = Text(label), side = "right" } },
            }
        );

    /// <summary>With ticks at 1, 2 and 5 times each power of ten, written out.</summary>
    public Figure WithLogarithmicY()
    {
        YAxis["type"] = "log";
        YAxis["tickvals"] = Values(
            Enumerable.Range(-6, 16).SelectMany(_ => (double[])[1, 2, 5], (power, digit) => digit * Math.Pow(10, power))
        );
        return this;
    }

    public GenericChart ToChart()
    {
        var layout = new Layout();
        Set(
            layout,
            new()
            {
                ["title"] = new
                {
                    text = (simulated ? "<b>Simulated data.</b> " : "") + Text(title),
                    x = 0.01,
                    font = new { size = 15 },
                },
                ["annotations"] = Annotations.Count > 0 ? Annotations : null,
                ["xaxis"] = XAxis,
                ["yaxis"] = YAxis,
                ["height"] = Height,
                ["font"] = new
                {
                    family = "system-ui, sans-serif",
                    size = 12,
                    color = Ink,
                },
                ["margin"] = new
                {
                    l = 70,
                    r = 20,
                    t = 50,
                    b = 60,
                },
                ["legend"] = new { traceorder = "normal" },
            }
        );
        return GenericChart.setLayout(layout, GenericChart.ofTraceObjects(false, _traces));
    }

    private static Settings Axis(string label) =>
        new()
        {
            ["title"] = new { text = Text(label), standoff = 10 },
            ["automargin"] = true,
            ["gridcolor"] = "#E8E8E8",
            ["zeroline"] = false,
        };

    private static void Set(DynamicObj.DynamicObj target, Settings settings)
    {
        foreach ((string name, object? value) in settings.Where(setting => setting.Value is not null))
        {
            target.SetProperty(name, value);
        }
    }

    private Figure Add<TX, TY>(string type, string name, IEnumerable<TX> x, IEnumerable<TY> y, Settings settings)
    {
        Spanning(x as IEnumerable<DateTime> ?? []);
        settings.TryAdd("x", Values(x));
        settings.TryAdd("y", Values(y));
        settings["name"] = Text(name);
        _traces.Add(new Trace2D(type));
        Set(_traces[^1], settings);
        return this;
    }
}
