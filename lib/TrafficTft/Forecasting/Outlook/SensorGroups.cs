namespace TrafficTft;

/// <summary>The groups that are totalled, and what turns a sum of their readings into a total.</summary>
internal sealed class SensorGroups
{
    private readonly TrafficData _data;
    private readonly bool _isOverTime;

    /// <summary>With no groups in the options, each sensor of the request is one.</summary>
    public SensorGroups(ForecastRequest request, ForecastOptions options)
    {
        _data = request.Data;
        _isOverTime = options.Per is not null;
        Dictionary<string, int> places = request
            .Sensors.Index()
            .ToDictionary(sensor => _data.Sensors[sensor.Item], sensor => sensor.Index);
        Names = [.. options.Groups?.Keys ?? request.Sensors.Select(sensor => _data.Sensors[sensor])];
        Places =
        [
            .. Names.Select(name => (options.Groups?[name] ?? [name]).Distinct().Select(sensor => places[sensor]).ToArray()),
        ];
    }

    public string[] Names { get; }

    /// <summary>Each group's sensors, by their places in the request.</summary>
    public int[][] Places { get; }

    /// <summary>Flows over some hours become counts.</summary>
    public Quantity Quantity => _isOverTime && _data.Quantity == Quantity.HourlyFlow ? Quantity.Count : _data.Quantity;

    /// <summary>The sensors that any group has.</summary>
    /// <exception cref="BadInputException">A group is empty or names a sensor that the data lacks, or sensors are chosen too.</exception>
    public static string[] Members(ForecastOptions options, TrafficData data)
    {
        IReadOnlyDictionary<string, IReadOnlyList<string>> groups = options.Groups!;
        BadInputException.ThrowUnless(options.Sensors is null, "Both sensors and groups are chosen. Give the groups alone.");
        BadInputException.ThrowUnless(
            groups.Count > 0 && groups.Values.All(group => group.Count > 0),
            "Give at least one group, and a sensor in each."
        );
        string[] members = [.. groups.Values.SelectMany(group => group).Distinct()];
        string[] absent = [.. members.Where(sensor => !data.Has(sensor))];
        BadInputException.ThrowUnless(
            absent.Length == 0,
            $"The groups name {Words.List(absent)}, which the data lacks, so their totals would be too low. Its sensors are {Words.List(data.Sensors)}."
        );
        return members;
    }

    /// <summary>What the sum of a group's readings over some steps is multiplied by.</summary>
    public double FactorOf(int group, int steps) =>
        _data.Quantity switch
        {
            Quantity.Speed or Quantity.Occupancy => 1.0 / (Places[group].Length * steps),
            Quantity.HourlyFlow when _isOverTime => _data.Times.Step.TotalHours,
            _ => 1,
        };

    /// <summary>The readings, totalled. A total that lacks a reading is missing.</summary>
    public TrafficData Total(ForecastRequest request, Periods periods)
    {
        Series Total(int group) => Series.Of(periods.Axis.Count, period =>
            {
                StepRange steps = periods.StepsOf(period);
                return FactorOf(group, steps.Count)
                    * Places[group].Sum(place => _data.Readings[request.Sensors[place]].Over(steps).Sum());
            });
        return _data.Remade(periods.Axis, Names, Cores.Map(Names.Length, Total, request.Cancellation)) with
        {
            Quantity = Quantity,
        };
    }
}
