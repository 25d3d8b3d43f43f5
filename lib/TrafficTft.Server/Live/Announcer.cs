namespace TrafficTft.Server;

/// <summary>Stores what has changed among the alerts, and queues each opening and each end for the webhook.</summary>
internal sealed class Announcer(Intake intake, bool posts)
{
    /// <summary>Until the last step has this share of the readings of the one before, weather cannot be told from many incidents.</summary>
    private const double CompleteShare = 0.75;

    public void Announce(Transaction sql, AlertReport report, TrafficData data)
    {
        var latest = Moment.At(data.Times, data.Steps - 1);
        int ReadingsAt(int step) => data.Readings.Count(series => !double.IsNaN(series[step]));
        bool isComplete = ReadingsAt(data.Steps - 1) >= CompleteShare * ReadingsAt(data.Steps - 2);
        DatedAlert[] found = [.. report.Dated()];
        long since = found.Select(alert => Transaction.KeyOf(alert.Start)).DefaultIfEmpty(long.MaxValue).Min();
        Dictionary<long, DatedAlert> announced = sql.Alerts(since).ToDictionary(row => (long)row.Id, row => row.ToDated());
        foreach ((long? id, DatedAlert alert) in DatedAlert.Changes(announced, found, latest))
        {
            bool isEarly = id is null && !isComplete && alert.Raised == latest;

            // The session knows nothing of a feed that stopped after its last step.
            bool isStillStopped = alert.IsOutage && alert.Start.Ticks > latest.Ticks;
            if (!isEarly && !isStillStopped)
            {
                Store(sql, id, alert, wasOpen: id is { } known ? announced[known].Ended is null : null);
            }
        }
    }

    /// <summary>Raises the alert that the feed has stopped, unless one is open.</summary>
    public void WatchFeed(Database database)
    {
        if (intake.HasStopped && !database.Read(sql => sql.OpenAlerts()).Any(row => row.ToDated().IsOutage))
        {
            DatedAlert outage = intake.Outage();
            database.Write(sql => Store(sql, id: null, outage, wasOpen: null));
        }
    }

    private void Store(Transaction sql, long? id, DatedAlert alert, bool? wasOpen)
    {
        AlertRow row = sql.Put(id, alert);
        bool isOpen = alert.Ended is null;
        if (posts && (wasOpen is null || (isOpen && wasOpen == false)))
        {
            sql.Post(row with { Ended = null });
        }

        if (posts && !isOpen && wasOpen != false)
        {
            sql.Post(row);
        }
    }
}
