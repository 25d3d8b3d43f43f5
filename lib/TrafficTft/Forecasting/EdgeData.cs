using System.Xml;

namespace TrafficTft;

/// <summary>A forecast as the edge data of the simulator SUMO, from which its tool routeSampler makes routes.</summary>
internal sealed class EdgeData : OutputTable
{
    private readonly Forecast _forecast;

    /// <exception cref="BadInputException">The forecast is not of counts from one origin.</exception>
    public EdgeData(Forecast forecast)
    {
        BadInputException.ThrowUnless(
            forecast.Data.Quantity is Quantity.Count or Quantity.HourlyFlow,
            "A .xml file holds counts for SUMO, and these readings are not known to be counts. Write another format, or give --quantity count."
        );
        BadInputException.ThrowUnless(
            forecast.Origins.Count == 1,
            "A .xml file holds one forecast for SUMO. Give one origin, or write another format."
        );
        _forecast = forecast;
    }

    public static bool IsMeantBy(string path) => Path.GetExtension(path).Equals(".xml", StringComparison.OrdinalIgnoreCase);

    /// <summary>Seconds count from the start of the first step, and each interval has its local time as its id.</summary>
    public override void Write(Stream stream, OutputFormat format)
    {
        TimeAxis times = _forecast.Data.Times;
        double toCount = _forecast.Data.Quantity == Quantity.HourlyFlow ? times.Step.TotalHours : 1;
        int first = _forecast.Origins[0] + 1;
        string SecondOf(int step) =>
            Csv.Number(TimeSpan.FromTicks(Moment.At(times, step).Ticks - Moment.At(times, first).Ticks).TotalSeconds);

        // Rounding carries its remainder on, so that a quiet road keeps its total.
        Dictionary<string, double> carried = [];
        using var xml = XmlWriter.Create(
            stream,
            new()
            {
                Indent = true,
                NewLineChars = "\n",
                Encoding = new System.Text.UTF8Encoding(false),
            }
        );
        xml.WriteStartElement("data");
        foreach (
            IGrouping<int, ForecastPoint> points in _forecast
                .Points.GroupBy(point => point.OriginStep + point.Step)
                .OrderBy(points => points.Key)
        )
        {
            xml.WriteStartElement("interval");
            xml.WriteAttributeString("id", times.Format(points.Key));
            xml.WriteAttributeString("begin", SecondOf(points.Key));
            xml.WriteAttributeString("end", SecondOf(points.Key + 1));
            foreach (ForecastPoint point in points)
            {
                double count =
                    (toCount * (double.IsNaN(point.Mean) ? point.Value : point.Mean)) + carried.GetValueOrDefault(point.Sensor);
                double whole = Math.Max(0, Math.Round(count));
                carried[point.Sensor] = count - whole;
                xml.WriteStartElement("edge");
                xml.WriteAttributeString("id", string.Concat(point.Sensor.Where(letter => !char.IsControl(letter))));
                xml.WriteAttributeString("entered", Csv.Number(whole));
                xml.WriteEndElement();
            }

            xml.WriteEndElement();
        }
    }

    public override IEnumerable<Dictionary<string, object?>> ToCells() => _forecast.ToOutput().ToCells();
}
