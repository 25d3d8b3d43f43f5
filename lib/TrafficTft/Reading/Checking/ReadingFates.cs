namespace TrafficTft;

/// <summary>Follows the numbers that were laid on the axis into the finished data, through sums, chosen dates and longer steps.</summary>
internal static class ReadingFates
{
    /// <param name="laid">One value for each sensor or part and each step, as the files gave them.</param>
    /// <param name="finished">What became of them.</param>
    /// <param name="chosen">The steps of <paramref name="laid"/> that were asked for.</param>
    /// <param name="account">Takes their fates.</param>
    /// <returns>The sum of the values that were lost for want of another part.</returns>
    public static double Book(TrafficData laid, TrafficData finished, ChosenDates chosen, NumberAccount account)
    {
        if (laid.Readings.SequenceEqual(finished.Readings))
        {
            account.Book(Fate.Reading, finished.Readings.Sum(series => (long)series.CountObserved()));
            return 0;
        }

        int[] intervals = IntervalsOf(laid.Times, finished.Times);
        string[] sites = [.. laid.Sensors.Select(name => name.Split(SensorNames.PartMark)[0])];
        Dictionary<string, int> parts = sites.CountBy(site => site).ToDictionary();
        var numbers = new long[Enum.GetValues<Fate>().Length];
        double lost = 0;
        foreach ((Series own, string site) in laid.Readings.Zip(sites))
        {
            Series result = finished.Readings[finished.IndexOf(site)];
            Fate kept = parts[site] > 1 || laid.Times.Step != finished.Times.Step ? Fate.Part : Fate.Reading;
            foreach (int step in own.ObservedSteps())
            {
                Fate fate =
                    !chosen.Has(step) ? Fate.OtherDates
                    : double.IsNaN(result[intervals[step]]) ? Fate.Incomplete
                    : kept;
                numbers[(int)fate]++;
                lost += fate == Fate.Incomplete ? own[step] : 0;
            }
        }

        Array.ForEach(Enum.GetValues<Fate>(), fate => account.Book(fate, numbers[(int)fate]));
        return lost;
    }

    /// <summary>For each step, the one of the finished axis that holds it, or -1.</summary>
    private static int[] IntervalsOf(TimeAxis steps, TimeAxis finished)
    {
        DateTime MomentOf(TimeAxis axis, int step) =>
            axis[step] - (finished.Offsets is null ? default : axis.OffsetAt(step) ?? default);

        var intervals = new int[steps.Count];
        int interval = -1;
        for (int step = 0; step < steps.Count; step++)
        {
            while (interval < finished.Count && MomentOf(finished, interval + 1) <= MomentOf(steps, step))
            {
                interval++;
            }

            intervals[step] = interval < finished.Count ? interval : -1;
        }

        return intervals;
    }
}
