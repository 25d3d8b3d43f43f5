namespace TrafficTft;

/// <summary>Adds up each sensor's parts, such as its directions. A sum that lacks a part is missing.</summary>
internal static class PartSums
{
    public static TrafficData Of(TrafficData parts, ChosenDates chosen, ReadingLog log)
    {
        IGrouping<string, int>[] sensors =
        [
            .. Enumerable.Range(0, parts.Sensors.Count).GroupBy(part => parts.Sensors[part].Split(SensorNames.PartMark)[0]),
        ];
        if (!parts.Sensors.Any(name => name.Contains(SensorNames.PartMark)))
        {
            return parts;
        }

        BadInputException.ThrowUnless(
            parts.Quantity is not (Quantity.Speed or Quantity.Occupancy),
            $"{parts.Name}: --sum adds up counts, and these readings are {parts.Quantity.ToString().ToLowerInvariant()}. Keep the parts apart with --sensor."
        );

        // An export that never writes a zero leaves out the rows of a part that saw nothing.
        bool omitsZeros = !parts.Readings.Any(series => series.Observed().Contains(0));
        int lacking = 0;
        int takenAsZero = 0;
        List<string> shortLived = [];
        Series Add(IEnumerable<int> group)
        {
            int[] members = WithoutTotals(parts, [.. group]);
            Series[] own = [.. members.Select(part => parts.Readings[part])];
            StepRange?[] lives = ShortLives(own);
            shortLived.AddRange(members.Where((_, part) => lives[part] is not null).Select(part => parts.Sensors[part]));
            bool[] mayBeAbsent = Array.ConvertAll(own, series => omitsZeros && series.Observed().Min() <= 2);
            var sums = new Series.Builder(parts.Steps);
            foreach (int step in own.SelectMany(series => series.ObservedSteps()).Distinct())
            {
                sums[step] = own.Select(
                        (series, part) =>
                            double.IsNaN(series[step]) && (mayBeAbsent[part] || lives[part]?.Contains(step) == false)
                                ? 0
                                : series[step]
                    )
                    .Sum();
                lacking += chosen.Has(step) && double.IsNaN(sums[step]) ? 1 : 0;
                takenAsZero +=
                    chosen.Has(step)
                    && !double.IsNaN(sums[step])
                    && own.Where((_, part) => lives[part]?.Contains(step) != false).Any(series => double.IsNaN(series[step]))
                        ? 1
                        : 0;
            }

            return sums.Build();
        }

        Series[] readings = [.. sensors.Select(Add)];
        if (lacking > 0)
        {
            log.Warn(
                Finding.IncompleteSums,
                $"{Words.Count(lacking, "sum")} lacked a part, such as one lane or direction. "
                    + $"They would be too low, and so count as missing. To keep the other parts, name their column with {Setting.Sensor}."
            );
        }

        if (shortLived.Count > 0)
        {
            log.Warn(
                Finding.IncompleteSums,
                $"{Words.List(shortLived.Select(name => name.Replace(SensorNames.PartMark, ' ')))} counted for a short time only, and the sums before and after are of the other parts. "
                    + $"If traffic still passed there, they are too low. To keep the parts apart, name their column with {Setting.Sensor}.",
                shortLived.Select(name => name.Split(SensorNames.PartMark)[0]).Distinct()
            );
        }

        if (takenAsZero > 0)
        {
            log.Warn(
                Finding.IncompleteSums,
                $"In {Words.Count(takenAsZero, "sum")}, a quiet part, such as a lane with little traffic, had no reading. "
                    + $"The file never writes a zero, so that part is taken to have counted 0."
            );
        }

        return parts.Remade(parts.Times, [.. sensors.Select(sensor => sensor.Key)], readings) with
        {
            Conflicts = sensors.ToDictionary(
                sensor => sensor.Key,
                sensor => sensor.Sum(part => parts.Conflicts.GetValueOrDefault(parts.Sensors[part]))
            ),
            Covariates = [.. parts.Covariates.Select(covariate => covariate.Only(sensors.Select(sensor => sensor.First())))],
        };
    }

    /// <summary>For each part that lived for under a quarter of its site's time, that life. Waiting for it would lose most of the site.</summary>
    private static StepRange?[] ShortLives(Series[] parts)
    {
        StepRange[] lives = Array.ConvertAll(parts, part =>
            StepRange.Between(part.ObservedSteps().FirstOrDefault(), part.ObservedSteps().LastOrDefault())
        );
        int longest = lives.Max(life => life.Count);
        return Array.ConvertAll(lives, life => 4 * life.Count < longest ? life : default(StepRange?));
    }

    /// <summary>A part that is called Total or All holds the others already.</summary>
    private static int[] WithoutTotals(TrafficData parts, int[] group)
    {
        bool IsTotal(int part) =>
            ColumnNames
                .Tokens(parts.Sensors[part].Split(SensorNames.PartMark)[^1])
                .Any(word => ColumnNames.IsTotal(word) || word is "all" or "both" or "combined");
        return group.All(IsTotal) ? group : [.. group.Where(part => !IsTotal(part))];
    }
}
