using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The alerts of some steps.</summary>
public sealed class AlertReport
{
    private readonly TrafficData _data;
    private readonly StepRange _steps;
    private readonly Spell[] _spells;

    internal AlertReport(TrafficData data, StepRange steps, IEnumerable<Spell> spells, IEnumerable<Diagnostic> diagnostics)
    {
        _data = data;
        _steps = steps;
        _spells = [.. spells.OrderBy(spell => (spell.Raised, spell.Sensor, spell.Kind))];
        Alerts = [.. _spells.Select(spell => spell.On(data))];
        Diagnostics = diagnostics.InOrder();
    }

    /// <summary>Open and ended, in the order in which they were raised.</summary>
    public IReadOnlyList<Alert> Alerts { get; }

    /// <summary>Whether any has not ended.</summary>
    public bool HasOpen => Alerts.Any(alert => alert.Ended is null);

    /// <summary>Sensors that could not be watched, and doubts about the model or the data's clock.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The columns sensor, kind, start, raised, ended, observed and expected.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(_spells)
            .Column("sensor", NameOf)
            .Column("kind", KindOf)
            .Column("start", spell => _data.Times[spell.Start])
            .Column("raised", spell => _data.Times[spell.Raised])
            .Column("ended", spell => spell.Ended is { } end ? _data.Times[end] : default(DateTime?))
            .Column("observed", spell => spell.Observed)
            .Column("expected", spell => spell.Expected)
            .ToDataFrame();

    /// <summary>Writes the same columns as JSON, Parquet or Excel if the path ends in .json, .parquet or .xlsx, and otherwise as CSV.</summary>
    public void Write(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        ToOutput().Write(path);
    }

    /// <summary>How many there are, and how many are open.</summary>
    public override string ToString()
    {
        string period =
            _steps.Count == 0 ? "yet" : $"from {_data.Times.Format(_steps.First)} to {_data.Times.Format(_steps.End - 1)}";
        return Alerts.Count == 0
            ? $"No alerts {period}."
            : $"{Words.Count(Alerts.Count, "alert")} {period}, with {Alerts.Count(alert => alert.Ended is null)} still open.";
    }

    /// <summary>The same alerts, with the offset of each of their times.</summary>
    internal IEnumerable<DatedAlert> Dated() =>
        _spells.Select(spell => new DatedAlert(
            NameOf(spell),
            spell.Kind,
            Moment.At(_data.Times, spell.Start),
            Moment.At(_data.Times, spell.Raised),
            spell.Ended is { } end ? Moment.At(_data.Times, end) : null,
            spell.Observed,
            spell.Expected
        ));

    internal OutputTable ToOutput()
    {
        TimeLabels times = _data.Times.Labels(
            StepRange.Between(_spells.Select(spell => spell.Start).Append(_data.Steps - 1).Min(), _data.Steps - 1)
        );
        return new OutputTable<Spell>(
            _spells,
            [
                new TextOutput<Spell>("sensor", NameOf),
                new TextOutput<Spell>("kind", KindOf),
                new TimeOutput<Spell>("start", times, spell => spell.Start),
                new TimeOutput<Spell>("raised", times, spell => spell.Raised),
                new TimeOutput<Spell>("ended", times, spell => spell.Ended),
                new NumberOutput<Spell>("observed", spell => OutputTable.Rounded(spell.Observed)),
                new NumberOutput<Spell>("expected", spell => OutputTable.Rounded(spell.Expected)),
            ]
        );
    }

    private static string KindOf(Spell spell) => spell.Kind.ToString().ToLowerInvariant();

    private string NameOf(Spell spell) => spell.Sensor is { } sensor ? _data.Sensors[sensor] : "";
}
