namespace TrafficTft;

/// <summary>The forecasts that every model of a table made, at the levels that they share. Only these can be compared fairly.</summary>
internal sealed class CommonForecasts
{
    private readonly RawTable _table;
    private readonly ReadingLog _log;

    /// <summary>For each model, the column of each of the frame's slots: the levels, and then the point forecast. Null if it has none.</summary>
    private readonly Column?[][] _slots;

    /// <summary>For each model, its row for each of the places.</summary>
    private readonly int[][] _rows;

    /// <exception cref="BadInputException">The models have no forecast in common, or one has two different forecasts for one place.</exception>
    public CommonForecasts(RawTable table, IReadOnlyList<ModelColumns> all, ForecastPlace?[] places, ReadingLog log)
    {
        _table = table;
        _log = log;
        ModelColumns[] models = [.. all.Select(WithoutEmptyLevels)];
        Names = [.. models.Select(model => model.Name)];
        double[] shared = SharedLevels(models);
        Levels = shared.Length > 0 ? shared : [.. Calibration.Levels];
        _slots = [.. models.Select(model => SlotsOf(model, hasBand: shared.Length > 0 && HasBand(model)))];

        Dictionary<ForecastPlace, int>[] made = [.. models.Select((model, index) => RowsByPlace(model, _slots[index], places))];
        Places = [.. made[0].Keys.Where(place => made.All(own => own.ContainsKey(place))).Order()];
        _rows = [.. made.Select(own => Array.ConvertAll(Places, place => own[place]))];

        string counts = string.Join(
            ", ",
            Names.Zip(made, (name, own) => FormattableString.Invariant($"'{name}' has {own.Count:N0}"))
        );
        if (Places.Length == 0)
        {
            throw table.Error(
                $"there is no forecast that every model made for the same sensor, origin and time: {counts}. Score the models in separate files."
            );
        }

        if (made.Any(own => own.Count > Places.Length))
        {
            log.Warn(
                Finding.DoubtfulScores,
                $"{table.Source}: the models are compared on the {Words.Count(Places.Length, "forecast")} that all of them made. In all, {counts}."
            );
        }

        WarnOfCrossedBands();
    }

    public string[] Names { get; }

    /// <summary>Rising. They are the usual three where no model has a band, for the baselines.</summary>
    public double[] Levels { get; }

    /// <summary>In order.</summary>
    public ForecastPlace[] Places { get; }

    public double PointOf(int model, int place) => _slots[model][^1]![_rows[model][place]];

    /// <summary>The levels, and then the point forecast.</summary>
    public void CopyTo(int model, int place, Span<double> slots)
    {
        for (int slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] = _slots[model][slot]?[_rows[model][place]] ?? double.NaN;
        }
    }

    private static bool HasBand(ModelColumns model) => model.Quantiles.Keys.Any(level => level != 0.5);

    private static ModelColumns WithoutEmptyLevels(ModelColumns model) =>
        model with
        {
            Quantiles = model
                .Quantiles.Where(level =>
                    level.Key is >= 0.001 and <= 0.999 && model.Rows.Any(row => !double.IsNaN(level.Value[row]))
                )
                .ToDictionary(),
        };

    private double[] SharedLevels(ModelColumns[] models)
    {
        ModelColumns[] banded = [.. models.Where(HasBand)];
        double[] all = [.. banded.SelectMany(model => model.Quantiles.Keys).Distinct().Order()];
        double[] shared = [.. all.Where(level => banded.All(model => model.Quantiles.ContainsKey(level)))];
        shared = shared is [0.5] ? [] : shared;
        if (shared.Length < all.Length)
        {
            string outcome =
                shared.Length == 0
                    ? "the models' intervals have no level in common, so they are not scored. Give each the same levels."
                    : $"intervals are scored at the levels that all models have, which are {string.Join(", ", shared.Select(Csv.Number))}.";
            _log.Warn(Finding.DoubtfulScores, $"{_table.Source}: {outcome}");
        }

        return shared;
    }

    private Column?[] SlotsOf(ModelColumns model, bool hasBand) =>
        [.. Levels.Select(level => hasBand ? model.Quantiles[level] : null), model.Point];

    private Dictionary<ForecastPlace, int> RowsByPlace(ModelColumns model, Column?[] slots, ForecastPlace?[] places)
    {
        Column[] cells = [.. slots.OfType<Column>()];
        var rows = new Dictionary<ForecastPlace, int>();
        List<int> incomplete = [];
        List<int> repeated = [];
        foreach (int row in model.Rows)
        {
            if (places[row] is not { } place)
            {
                continue;
            }

            if (!Array.TrueForAll(cells, column => double.IsFinite(column[row])))
            {
                incomplete.Add(row);
            }
            else if (!rows.TryAdd(place, row))
            {
                RequireSame(model.Name, cells, rows[place], row);
                repeated.Add(row);
            }
        }

        WarnOf(incomplete, $"'{model.Name}' lacks a forecast or an edge of its band", "Those are left out.");
        WarnOf(repeated, $"'{model.Name}' repeats an earlier forecast", "Each counts once.");
        return rows;
    }

    private void RequireSame(string model, Column[] cells, int earlier, int row)
    {
        if (cells.Any(column => column[earlier] != column[row]))
        {
            throw _table.Error(
                row,
                $"'{model}' has another forecast for the same sensor, origin and time on line {_table.LineOf(earlier)}. "
                    + "Keep one, or give each run its own name. If the clocks went back then, give --time-zone for the data."
            );
        }
    }

    private void WarnOfCrossedBands()
    {
        foreach ((int model, Column?[] slots) in _slots.Index())
        {
            if (slots[0] is { } lower && slots[Levels.Length - 1] is { } upper)
            {
                List<int> crossed = [.. _rows[model].Where(row => lower[row] > upper[row])];
                WarnOf(
                    crossed,
                    $"the band of '{Names[model]}' has its lower edge above its upper",
                    "Such a band covers nothing. Check whether the columns of its edges are swapped."
                );
            }
        }
    }

    private void WarnOf(List<int> rows, string fault, string outcome)
    {
        if (rows.Count > 0)
        {
            _log.Warn(
                Finding.DoubtfulScores,
                $"{_table.Error(rows[0], fault).Message}, here and in {Words.Count(rows.Count - 1, "more row")}. {outcome}"
            );
        }
    }
}
