using System.Globalization;
using System.Runtime.InteropServices;

namespace TrafficTft.Server;

/// <summary>The scores of the forecasts for one step ahead.</summary>
internal sealed record ScoreRow(int Step, int Count, double Mae, double BaselineMae, double Coverage);

/// <summary>The tables issued and scores. A forecast is stored as it goes out, and scored once its reading has come.</summary>
internal static class ScoreTables
{
    public const int UsualDays = 7;

    /// <summary>A later forecast from the same origin replaces the earlier.</summary>
    public static void Issue(this Transaction sql, LiveForecast live, string[] sensors)
    {
        foreach (int lead in Scorecard.LeadsOf(live.Model.Horizon))
        {
            Dictionary<string, Issued> byName = Scorecard.IssuedAt(live.Overview, lead).ToDictionary();
            Issued[] byId = Array.ConvertAll(sensors, sensor => byName.GetValueOrDefault(sensor, Issued.None));
            long time = Transaction.KeyOf(Moment.At(live.Data.Times, live.Data.Steps - 1 + lead));
            sql.Run(
                "INSERT OR REPLACE INTO issued VALUES ($1, $2, $3)",
                time,
                lead,
                MemoryMarshal.AsBytes(byId.AsSpan()).ToArray()
            );
        }
    }

    /// <summary>Scores the forecasts for the steps before the last, whose readings have had time to come.</summary>
    public static void Score(this Transaction sql, LiveForecast live, string[] sensors)
    {
        TrafficData data = live.Data;
        long KeyAt(int step) => Transaction.KeyOf(Moment.At(data.Times, step));
        long last = KeyAt(data.Steps - 1);
        (long Time, int Lead, byte[] Bytes)[] due =
        [
            .. sql.Rows(row => (row.GetInt64(0), row.GetInt32(1), (byte[])row[2]), "SELECT * FROM issued WHERE time < $1", last),
        ];
        foreach ((long time, int lead, byte[] bytes) in due)
        {
            int step = Enumerable
                .Range(1, data.Steps)
                .Select(back => data.Steps - back)
                .FirstOrDefault(one => KeyAt(one) == time, -1);
            Scorecard card = default;
            foreach ((string sensor, Issued forecast) in sensors.Zip(MemoryMarshal.Cast<byte, Issued>(bytes).ToArray()))
            {
                card = data.Has(sensor) ? card.With(forecast, live.SoundReading(data.IndexOf(sensor), step)) : card;
            }

            if (card.Count > 0)
            {
                sql.Add(DayOf(data.Times[step]), lead, card);
            }
        }

        sql.Run("DELETE FROM issued WHERE time < $1", last);
    }

    /// <summary>Over the last days of the readings.</summary>
    public static ScoreRow[] Scores(this Transaction sql, int days = UsualDays) =>
        [
            .. sql.Rows(
                row =>
                {
                    var card = new Scorecard(row.GetInt64(1), row.GetDouble(2), row.GetDouble(3), row.GetInt64(4));
                    return new ScoreRow(
                        row.GetInt32(0),
                        int.CreateSaturating(card.Count),
                        OutputTable.Rounded(card.Mae),
                        OutputTable.Rounded(card.BaselineMae),
                        OutputTable.Rounded(card.Coverage)
                    );
                },
                "SELECT lead, sum(count), sum(error), sum(baseline_error), sum(covered) FROM scores WHERE day > $1 GROUP BY lead",
                DayOf(sql.Feed().Front?.Local.AddDays(-days) ?? default)
            ),
        ];

    private static void Add(this Transaction sql, string day, int lead, Scorecard card) =>
        sql.Run(
            """
            INSERT INTO scores VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (day, lead)
            DO UPDATE SET count = count + $3, error = error + $4, baseline_error = baseline_error + $5, covered = covered + $6
            """,
            day,
            lead,
            card.Count,
            card.Error,
            card.BaselineError,
            card.Covered
        );

    private static string DayOf(DateTime time) => time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}
