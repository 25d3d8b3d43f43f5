namespace TrafficTft.Tests;

public class PackedSeriesTests
{
    [Fact]
    public void A_packed_series_reads_and_changes_as_a_plain_one()
    {
        var random = new SeededRandom(1);
        double ValueAt(int step) =>
            (step / Series.PageSize, random.Next(9)) switch
            {
                (2, _) or (_, 0) => double.NaN,
                (3, 1) => 0.5,
                (4, 1) => 65_535,
                _ => random.Next(65_535),
            };
        Series plain = Series.Of(2000, ValueAt);
        Series packed = plain.PackedBefore(1700);
        Func<Series, Series>[] changes =
        [
            series => series,
            series => series.Without([new(10, 300), new(1500, 3)]),
            series => series.Take(300).Extended(900, ahead => ahead),
            series => series.Take(300).With(2000, new() { [5] = 1.5 }),
            series => series.With(2100, new() { [300] = double.NaN, [2099] = 7 }).PackedBefore(2100),
            series => series.Skip(77),
        ];

        Assert.All(changes.Select(change => (Plain: change(plain), Packed: change(packed))), pair =>
        {
            Assert.Equal(pair.Plain.ToArray(), pair.Packed.ToArray());
            Assert.Equal(pair.Plain.Observed(), pair.Packed.Observed());
            Assert.Equal(
                (pair.Plain.CountObserved(), pair.Plain.Latest(700)),
                (pair.Packed.CountObserved(), pair.Packed.Latest(700))
            );
            Assert.Equal(plain.FirstDifference(pair.Plain), packed.FirstDifference(pair.Packed));
        });
    }
}
