using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>Draws forecasts to learn from. Some see only a few days of their sensor, or no holidays, or no other sensor, as users' may.</summary>
internal sealed class CorpusExamples : ITrainingSet<LikeDayBatch>
{
    /// <summary>The steps that are forecast from each origin. They share most of what is read.</summary>
    private const int TargetsPerOrigin = 2;

    private const double AloneShare = 0.12;

    /// <summary>The median matters most, and the band's edges are calibrated afterwards.</summary>
    private const double EdgeWeight = 0.5;

    /// <summary>A reading so many units from the usual one is a fault that screening missed.</summary>
    private const double MostDeparture = 50;

    /// <summary>With less history than this, holidays are known only if a user names them.</summary>
    private const int DaysToLearnHolidays = 150;

    private static readonly int[] HorizonHours = [1, 1, 3, 6, 6, 24, 24, 24, 24, 24, 48, 48, 168, 720];
    private static readonly int[] HistoryDays = [1, 2, 3, 4, 5, 7, 9, 12, 16, 24, 40, 60, 120, 240];

    private readonly Corpus _corpus;
    private readonly ConcurrentDictionary<(int Turn, int Shard, int Rows), LikeDayBatch> _batches = [];
    private int _draws;

    /// <param name="corpus">What is learned from.</param>
    /// <param name="check">What the loss after each epoch is measured on.</param>
    /// <param name="checkBatches">How many batches that takes.</param>
    public CorpusExamples(Corpus corpus, Corpus check, int checkBatches)
    {
        _corpus = corpus;
        Validation = Cores.Map(checkBatches, index =>
            (Fill(new(LikeDayPass.Rows), check, new SeededRandom(-1 - index)), LikeDayPass.Rows)
        );
    }

    public IReadOnlyList<(LikeDayBatch Batch, int Values)> Validation { get; }

    public Func<LikeDayBatch>[] Draw(int size, int shards, SeededRandom random)
    {
        // The next draw is gathered while this one is in use.
        int turn = _draws++ % 2;
        Func<LikeDayBatch> Gatherer(int shard)
        {
            var own = new SeededRandom((long)random.NextBits());
            return () => Fill(_batches.GetOrAdd((turn, shard, size / shards), key => new(key.Rows)), _corpus, own);
        }

        return [.. Enumerable.Range(0, shards).Select(Gatherer)];
    }

    public LossFunction LossOn(LikeDayBatch batch, double progress = 1) =>
        (output, slopes) =>
        {
            slopes.Clear();
            LossSum sum = default;
            foreach (int row in Enumerable.Range(0, batch.Rows).Where(row => Math.Abs(batch.Actual[row]) < MostDeparture))
            {
                foreach ((int place, double level) in Calibration.Levels.Index())
                {
                    LossTerm term = Losses.Pinball(
                        output[0, row, place],
                        batch.Actual[row],
                        level,
                        level == 0.5 ? 1 : 1 / EdgeWeight
                    );
                    slopes[(row * output.Columns) + place] = (float)term.Slope;
                    sum += new LossSum(term.Value, place == 0 ? 1 : 0);
                }
            }

            return sum;
        };

    private static LikeDayBatch Fill(LikeDayBatch batch, Corpus corpus, SeededRandom random)
    {
        var inputs = new LikeDayInputs();
        for (int row = 0; row < batch.Rows; )
        {
            CorpusSet set = corpus.Draw(random);
            SensorPast sensor = set.Sensors[random.Next(set.Sensors.Length)];
            int day = set.Times.StepsPerDay;
            int origin = sensor.First + (day / 2) + random.Next(set.Times.Count - 1 - sensor.First - (day / 2));
            if (double.IsNaN(sensor.Series[origin]))
            {
                continue;
            }

            bool isYoung = random.Next(2) == 0;
            double historyDays = isYoung ? HistoryDays[random.Next(HistoryDays.Length)] + random.Between(-0.2, 0.8) : 1e4;
            bool hasHolidays = random.NextDouble() < (historyDays < DaysToLearnHolidays ? 0.4 : 0.85);
            NetworkPast? network = random.NextDouble() < AloneShare ? null : set.Network;
            int first = (int)Math.Max(0, origin - (historyDays * day));
            inputs.MoveTo(hasHolidays ? set.WithHolidays : set.WithoutHolidays, sensor, network, origin, first);

            // Short steps are mostly forecast for the next hour.
            int hours = day >= 144 && random.Next(2) == 0 ? 1 : HorizonHours[random.Next(HorizonHours.Length)];
            int horizon = Math.Max(day == 1 ? 14 : 4, hours * day / 24);
            for (int drawn = 0; drawn < TargetsPerOrigin && row < batch.Rows; drawn++)
            {
                int target = Math.Min(set.Times.Count - 1, origin + 1 + random.Next(horizon));
                inputs.Write(target, batch, row);
                batch.Actual[row] = (float)((sensor.Series[target] - batch.Usual[row]) / batch.Unit[row]);
                row++;
            }
        }

        return batch;
    }
}
