using TrafficTft.Interactive;

namespace TrafficTft.Tests;

public class ChartTests
{
    [Fact]
    public void A_chart_of_what_a_model_lacks_is_refused_and_not_drawn_blank()
    {
        TrafficData data = Counts.Hourly();
        Explanation Explain(Forecaster model) => model.Quick().Fit(data, horizon: 2).Explain(data);
        (Explanation tft, Explanation lstm) = (
            Explain(new Tft { Attention = false, HiddenSize = 8 }),
            Explain(new LstmAttention { History = 6, Units = 4 })
        );

        Assert.All<Func<object>>(
            [
                tft.PlotAttention,
                tft.PlotHeads,
                tft.PlotAttentionMap,
                () => lstm.PlotOverTime(),
                () => lstm.Plot(InputPart.Future),
            ],
            plot => Assert.Throws<BadInputException>(plot)
        );
    }
}
