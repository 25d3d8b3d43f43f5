namespace TrafficTft;

/// <summary>Some consecutive sensors at some consecutive origins, both by their places in a <see cref="ForecastFrame"/>.</summary>
internal readonly record struct Tile(StepRange Sensors, StepRange Origins);

/// <summary>Takes a tile's values, laid out as its frame says.</summary>
internal delegate void TileSink(Tile tile, double[] values);

/// <summary>Fills <paramref name="values"/> with one sensor's forecasts from some origins.</summary>
internal delegate void WindowReader(int sensor, StepRange origins, Span<double> values);

/// <summary>
/// The sensors, origins, steps and levels that all models of a backtest forecast. The values of a tile are
/// [sensor, origin, step, slot], with a slot for each level, one for the point forecast if that is not the median,
/// and a last one for the chance if there is a threshold.
/// </summary>
internal sealed class ForecastFrame
{
    private readonly Lazy<double[]> _naiveErrors;

    /// <exception cref="BadInputException">There are more forecasts than a score can count.</exception>
    public ForecastFrame(
        TrafficData data,
        int[] origins,
        int horizon,
        double[] levels,
        bool hasOwnPoints,
        Thresholds? thresholds = null
    )
    {
        Thresholds = thresholds;
        Data = data;
        Origins = origins;
        Source = new(data.Times, origins);
        Horizon = horizon;
        Levels = levels;
        HasOwnPoints = hasOwnPoints || !levels.Contains(0.5);
        Slots = levels.Length + (HasOwnPoints ? 1 : 0) + (thresholds is null ? 0 : 1);
        PointSlot = HasOwnPoints ? levels.Length : Array.IndexOf(levels, 0.5);
        BadInputException.ThrowUnless(
            (double)data.Sensors.Count * origins.Length * horizon <= int.MaxValue,
            $"{Words.Count(data.Sensors.Count, "sensor")}, {Words.Count(origins.Length, "origin")} and {Words.Count(horizon, "step")} are too many, "
                + $"as a score counts at most {Words.Count(int.MaxValue, "forecast")}. Give a stride, to forecast less often, or a shorter test period."
        );
        _naiveErrors = new(() =>
            Cores.Map(data.Sensors.Count, sensor => data.Readings[sensor].Take(origins[0] + 1).MeanAbsoluteChange())
        );
    }

    /// <summary>What is scored against. For totals it is added up alike.</summary>
    public TrafficData Data { get; }

    /// <summary>As <see cref="Forecast.Origins"/>.</summary>
    public int[] Origins { get; }
    public OriginSource Source { get; init; }
    public int Horizon { get; }
    public double[] Levels { get; }

    /// <summary>Whether the point forecast has a slot of its own, in which NaN marks a forecast that was not made.</summary>
    public bool HasOwnPoints { get; }
    public Thresholds? Thresholds { get; }

    public int Slots { get; }
    public int PointSlot { get; }

    /// <summary>The values of one sensor from one origin.</summary>
    public int WindowLength => checked(Horizon * Slots);
    public Tile Whole => new(new StepRange(0, Data.Sensors.Count), new StepRange(0, Origins.Length));

    /// <summary>A forecast of no sensor, which has the frame's data, origins and band.</summary>
    public Forecast Shape => ToForecast("", Whole with { Sensors = default }, (_, _, _) => { });

    /// <summary>By sensor, as <see cref="Forecast.NaiveError"/>.</summary>
    public double[] NaiveErrors => _naiveErrors.Value;

    public long LengthOf(Tile tile) => (long)tile.Sensors.Count * tile.Origins.Count * WindowLength;

    /// <exception cref="BadInputException">The tile is too large for one array.</exception>
    public double[] NewValues(Tile tile)
    {
        BadInputException.ThrowUnless(
            LengthOf(tile) <= Array.MaxLength,
            $"These forecasts are {Words.Count(LengthOf(tile), "number")}, which is too many to hold at once. Write them to a file, or give a stride."
        );
        return new double[LengthOf(tile)];
    }

    public double[] Read(Tile tile, WindowReader read)
    {
        double[] values = NewValues(tile);
        int perSensor = tile.Origins.Count * WindowLength;
        for (int index = 0; index < tile.Sensors.Count; index++)
        {
            read(tile.Sensors.First + index, tile.Origins, values.AsSpan(index * perSensor, perSensor));
        }

        return values;
    }

    /// <summary>The values of a tile's forecast. Totals with fewer periods than the frame are filled up with NaN.</summary>
    public double[] ValuesOf(Tile tile, Forecast forecast)
    {
        double[] values = NewValues(tile);
        Array.Fill(values, double.NaN);
        for (int window = 0; window < tile.Sensors.Count * tile.Origins.Count; window++)
        {
            for (int ahead = 0; ahead < forecast.Horizon; ahead++)
            {
                int point = (window * forecast.Horizon) + ahead;
                Span<double> slots = values.AsSpan(((window * Horizon) + ahead) * Slots, Slots);
                for (int rank = 0; rank < Levels.Length; rank++)
                {
                    slots[rank] = forecast.ValueAt(point, rank);
                }

                slots[^1] = forecast.Chances?[point] ?? slots[^1];
                slots[PointSlot] = forecast.PointAt(point);
            }
        }

        return values;
    }

    public Forecast ToForecast(string model, Tile tile, WindowReader read)
    {
        double[] values = Read(tile, read);
        int count = values.Length / Slots;
        double[] InSlot(int slot) => new StepRange(0, count).Map(point => values[(point * Slots) + slot]);

        double[]? points = HasOwnPoints ? InSlot(PointSlot) : null;
        double[]? chances = Thresholds is null ? null : InSlot(Slots - 1);
        if (Slots > Levels.Length)
        {
            var quantiles = new double[count * Levels.Length];
            for (int point = 0; point < count; point++)
            {
                Array.Copy(values, point * Slots, quantiles, point * Levels.Length, Levels.Length);
            }

            values = quantiles;
        }

        int[] sensors = [.. Enumerable.Range(tile.Sensors.First, tile.Sensors.Count)];
        var request = new ForecastRequest(Data, sensors, Origins[tile.Origins.First..tile.Origins.End]);
        return new(model, request, Horizon, Levels, values)
        {
            Source = Source with { Origins = [.. Source.Origins.Skip(tile.Origins.First).Take(tile.Origins.Count)] },
            PointValues = points,
            Chances = chances,
            HasOwnLevels = true,
        };
    }

    /// <summary>Small tiles that cover the frame by sensor and then by origin, which is the order of a file's rows.</summary>
    public IEnumerable<Tile> InRowOrder()
    {
        const int MostValues = 1 << 18;
        int run = Math.Max(1, MostValues / WindowLength);
        return from sensor in Enumerable.Range(0, Data.Sensors.Count)
            from origins in Tiling.Runs(Whole.Origins, run)
            select new Tile(new StepRange(sensor, 1), origins);
    }
}
