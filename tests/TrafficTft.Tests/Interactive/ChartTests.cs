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

    [Fact]
    public void A_title_does_not_call_a_group_a_sensor()
    {
        TrafficData data = Commuters.Days(21, "7", "8");
        TrainedModel model = new Profile().Fit(data, horizon: 2);
        var groups = new Dictionary<string, IReadOnlyList<string>> { ["the cordon"] = data.Sensors };
        static string Layout(Forecast forecast) => Plotly.NET.GenericChart.toFigureJson(forecast.Plot());

        Assert.Contains("profile, sensor 7:", Layout(model.Forecast(data)));
        Assert.Contains("profile, the cordon:", Layout(model.Forecast(data, new ForecastOptions { Groups = groups })));
    }
}
