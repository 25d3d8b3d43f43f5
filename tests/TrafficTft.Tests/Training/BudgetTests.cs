namespace TrafficTft.Tests;

public class BudgetTests
{
    [Theory]
    [InlineData(null, false, 94)]
    [InlineData(null, true, 8)]
    [InlineData(50, true, 50)]
    public void Fine_tuning_passes_over_few_readings_once_an_epoch_unless_told_otherwise(int? given, bool isTuned, int expected)
    {
        // 1,000 readings train, in batches of 128. A new fit has 100 / (1 + 24 / 400) batches.
        TrafficData data = new(TimeAxis.Regular(Counts.Start, TimeSpan.FromHours(1), 1100), ["a"], [new double[1100]]);
        Tft model = given is { } batches ? new() { BatchesPerEpoch = batches } : new();
        FitJob job = model.Plan(data, 24, model.History, new() { HeldOutSteps = 100 }, null, default);

        job = isTuned ? job with { Start = new Persistence().Fit(data, 24).Predictor } : job;

        Assert.Equal(expected, model.For(job).BatchesPerEpoch);
    }
}
