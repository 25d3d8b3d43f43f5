namespace TrafficTft.Tests;

public class FeedFrontTests
{
    /// <summary>Each message is "hour:readings" for each of its times. The front starts at hour 0.</summary>
    [Theory]
    [InlineData(20, 1, "1:1")]
    [InlineData(20, 0, "50:1")]
    [InlineData(20, 0, "50:2", "70:1")]
    [InlineData(20, 50, "50:3")]
    [InlineData(20, 2, "1:20 2:20 50:1")]
    [InlineData(20, 4, "1:19 13:1", "2:19 14:1", "15:1", "3:19", "16:1", "4:19")]
    [InlineData(20, 53, "50:1", "51:1", "52:1", "53:1")]
    [InlineData(20, 0, "30:1", "60:1", "90:1")]
    [InlineData(1, 3, "3:1")]
    [InlineData(1, 0, "24:1")]
    public void The_front_moves_to_the_next_step_or_to_where_several_counters_or_a_run_of_readings_agree(
        int sensors,
        int expected,
        params string[] messages
    )
    {
        static Moment At(int hour) => new(Commuters.Start.AddHours(hour), null);
        var rule = new FeedFront();
        Moment? front = At(0);

        foreach (string message in messages)
        {
            IEnumerable<int[]> times = message.Split(' ').Select(time => Array.ConvertAll(time.Split(':'), int.Parse));
            Moment? next = rule.Next(front, times.Select(time => (At(time[0]), time[1])), TimeSpan.FromHours(1), sensors);
            if (next != front)
            {
                rule.Forget();
            }

            front = next;
        }

        Assert.Equal(At(expected), front);
    }
}
