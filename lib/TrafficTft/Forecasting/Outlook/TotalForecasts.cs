namespace TrafficTft;

/// <summary>Totals over periods and groups. A total is the sum of its steps' means, and its band comes from how such totals erred of late.</summary>
internal sealed class TotalForecasts
{
    private readonly Outlook _outlook;
    private readonly ForecastOptions _options;
    private readonly ForecastRequest _request;
    private readonly Periods _periods;
    private readonly SensorGroups _groups;
    private readonly double[] _levels;
    private readonly double _ceiling;

    /// <summary>The origins that have a period, rising.</summary>
    private readonly int[] _origins;

    /// <summary>The most periods that any has.</summary>
    private readonly int _horizon;

    private readonly double[] _quantiles;
    private readonly PointDetails[] _points;
    private readonly bool[] _hasFewReplays;
    private readonly bool[] _hasFilledSteps;
    private readonly bool[] _hasUnseenTimes;

    public TotalForecasts(Outlook outlook, ForecastOptions options)
    {
        _outlook = outlook;
        _options = options;
        _request = outlook.Request;
        _periods = new(_request.Data.Times, options.Per, outlook.Horizon);
        _periods.RequireAny(_request.Origins, _request.Data.Times);
        _groups = new(_request, options);
        _levels = options.CheckedLevels();
        _ceiling = outlook.Model.Ceiling;
        _origins = [.. _request.Origins.Where(origin => _periods.After(origin).Count > 0)];
        _horizon = _origins.Max(origin => _periods.After(origin).Count);
        _points = new PointDetails[checked(_groups.Names.Length * _origins.Length * _horizon)];
        Array.Fill(_points, new(double.NaN, double.NaN, SensorStatus.Fine));
        _quantiles = new double[checked(_points.Length * _levels.Length)];
        _hasFewReplays = new bool[_groups.Names.Length];
        _hasFilledSteps = new bool[_groups.Names.Length];
        _hasUnseenTimes = new bool[_groups.Names.Length];
    }

    public Forecast Make(OutlookDoubts doubts)
    {
        Cores.For(_groups.Names.Length, FillGroup, _request.Cancellation);
        IEnumerable<string> Flagged(bool[] flags) => _groups.Names.Where((_, group) => flags[group]);
        doubts.WithFewReplays.UnionWith(Flagged(_hasFewReplays));
        doubts.WithFilledSteps.UnionWith(Flagged(_hasFilledSteps));
        doubts.WithUnseenTimes.UnionWith(Flagged(_hasUnseenTimes));

        int[] periodsOver = Array.ConvertAll(_origins, origin => _periods.After(origin).First - 1);
        return new(
            _outlook.Model.Forecaster.Name,
            ForecastRequest.AllSensors(_groups.Total(_request, _periods), periodsOver),
            _horizon,
            _levels,
            _quantiles
        )
        {
            Source = new(_request.Data.Times, _origins),
            PointValues = Array.ConvertAll(_points, point => point.Mean),
            Details = _options.Details ? _points : null,
            HasOwnLevels = _options.Levels is not null,
        };
    }

    private void FillGroup(int group)
    {
        foreach (IGrouping<int, int> anchor in _outlook.Anchors)
        {
            int[] places = [.. anchor.Where(place => _periods.After(_request.Origins[place]).Count > 0)];
            if (places.Length > 0)
            {
                TrackRecord[] records = Array.ConvertAll(_groups.Places[group], sensor => _outlook.RecordOf(sensor, anchor.Key));
                var errors = new GroupErrors(records, _outlook.Horizon);
                Array.ForEach(places, place => FillWindow(group, place, records, errors));
            }
        }
    }

    private void FillWindow(int group, int place, TrackRecord[] records, GroupErrors errors)
    {
        int origin = _request.Origins[place];
        int[] members = _groups.Places[group];
        StepRange periods = _periods.After(origin);
        SensorStatus status = members.Max(sensor => _outlook.StatusOf(sensor, origin));
        NetworkUsual usual = _outlook.UsualAt(origin);
        for (int index = 0; index < periods.Count; index++)
        {
            StepRange steps = _periods.StepsOf(periods.First + index);
            StepRange ahead = steps.Earlier(origin + 1).Within(new StepRange(0, _outlook.Horizon));
            double mean = 0;
            double scale = 0;

            // An event's effect errs alike in all its steps.
            double doubt = 0;
            foreach ((int sensor, TrackRecord record) in members.Zip(records))
            {
                for (int step = ahead.First; step < ahead.End; step++)
                {
                    Band band = _outlook.Bands[sensor, place, step];
                    Effect effect = _outlook.EffectAt(sensor, place, step);
                    double own = record.MeanOf(band, origin + 1 + step);
                    mean += effect.Factor * own;
                    scale += effect.Factor * record.ScaleOf(band, origin + 1 + step);
                    doubt += effect.Doubt * own;
                }
            }

            double soFar = SumSoFar(group, new StepRange(steps.First, steps.Count - ahead.Count), usual);
            double factor = _groups.FactorOf(group, steps.Count);
            int point = (((group * _origins.Length) + Array.BinarySearch(_origins, origin)) * _horizon) + index;
            double usualSum = members.Sum(member => steps.Map(step => usual.At(_request.Sensors[member], step).Value).Sum());
            _hasUnseenTimes[group] |= double.IsNaN(usualSum);
            _points[point] = new(Math.Min(factor * (soFar + mean), _ceiling), factor * usualSum, status);

            double[]? seen = errors.Quantiles(ahead, _levels);
            _hasFewReplays[group] |= seen is null;
            foreach ((int rank, double error) in (seen ?? errors.AssumedQuantiles(ahead, _levels)).Index())
            {
                double ofModel = scale * HoldingTheMean(error, _levels[rank]);
                double ofEvents = doubt * Band.NormalReach * Tails.Assumed(_levels[rank]);
                double reach =
                    doubt == 0 ? ofModel : ofModel + Math.CopySign(double.Hypot(ofModel, ofEvents) - Math.Abs(ofModel), ofEvents);
                double rest = Math.Max(_outlook.Model.Schema.Floor(), mean + reach);
                _quantiles[(point * _levels.Length) + rank] = Math.Min(factor * (soFar + rest), _ceiling);
            }
        }
    }

    private static double HoldingTheMean(double error, double level) =>
        level <= 0.1 ? Math.Min(error, 0)
        : level >= 0.9 ? Math.Max(error, 0)
        : error;

    /// <summary>The readings of a period that has begun, up to the origin. The usual value stands in for one that is missing.</summary>
    private double SumSoFar(int group, StepRange steps, NetworkUsual usual)
    {
        double sum = 0;
        foreach (int place in _groups.Places[group].Where(_ => steps.Count > 0))
        {
            Series readings = _outlook.Screening.ReadingsAt(_request.Sensors[place], steps.End - 1);
            for (int step = steps.First; step < steps.End; step++)
            {
                int sensor = _request.Sensors[place];
                double reading = _outlook.Events.Holds(sensor, step) ? _request.Data[sensor, step] : readings[step];
                _hasFilledSteps[group] |= double.IsNaN(reading);
                double value = double.IsNaN(reading)
                    ? _outlook.Events.At(sensor, steps.End - 1, step).Factor * usual.At(sensor, step).Value
                    : reading;
                sum += double.IsNaN(value) ? 0 : value;
            }
        }

        return sum;
    }
}
