namespace TrafficTft.Tests;

public class RehearsalTests
{
    [Fact]
    public void Its_table_passes_every_stage_since_nobody_would_see_it_fail()
    {
        TrafficData data = Rehearsal.Run();

        Assert.Equal((3, 30, 1.5), (data.Sensors.Count, data.Steps, data[0, 1]));
    }
}
