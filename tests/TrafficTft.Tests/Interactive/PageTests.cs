using System.Text.Json.Nodes;
using Microsoft.Playwright;
using TrafficTft.Interactive;

namespace TrafficTft.Tests;

/// <summary>The pages as people use them: by keyboard, on a phone, on a holiday, and with places that are awkward.</summary>
public sealed class PageTests : IDisposable
{
    /// <summary>They end on the eve of 1 May.</summary>
    private static readonly TrafficData Data = Commuters.Days(121, "in", "out", "far", "lost") with
    {
        Holidays = HolidayCalendar.OfCountry("DE"),
    };
    private static readonly SensorPlace[] Places =
    [
        new("in", null, 52.5, 13.4),
        new("out", null, 52.5, 13.4),
        new("far", null, 52.52, 13.45),
        new("lost", null, 0, 0),
    ];
    private static readonly Lazy<TrainedModel> Model = new(() =>
        new Pretrained().Fit(Data with { BaseUnit = "bicycles" }, horizon: 24)
    );

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public Task The_forecast_page_names_the_holiday_agrees_with_itself_and_works_by_keyboard()
    {
        Forecast forecast = Model.Value.Forecast(Data);
        forecast.WriteReport(_scratch["index.html"], Places);
        return InBrowser(width: 1280, async page =>
        {
            async Task Press(params string[] keys)
            {
                foreach (string key in keys)
                {
                    await page.Keyboard.PressAsync(key);
                }
            }

            Assert.Matches("Wednesday is a holiday: \\w", await page.TextContentAsync(".answer"));
            Assert.Equal("Local time (2024)", await page.TextContentAsync(".picker .xtitle"));
            await page.FillAsync(".overview input", "nowhere");
            Assert.Equal("No sensor matches.", await page.TextContentAsync(".overview output"));
            await page.FillAsync(".overview input", "");

            // Sort by name, falling. Then pass the other headings, and choose the second row.
            await Press("Tab", "Enter", "Tab", "Tab", "Tab", "Tab", "Tab", "Tab", "Tab", "ArrowDown", "Enter");
            Assert.Equal("lost", await page.TextContentAsync(".picker select:focus option:checked"));
            ForecastPoint peak = forecast.PointsOf("lost").MaxBy(point => point.Value);
            Assert.Equal($"{peak.Time:HH:mm}", await page.TextContentAsync("tr.chosen td:nth-child(5)"));
            Assert.Equal(Words.Amount(peak.Value), await page.TextContentAsync("tr.chosen td:nth-child(6)"));
            await Press("Shift+Tab");
            Assert.Equal(1, await page.Locator(".map circle:focus").CountAsync());

            await page.SelectOptionAsync(".picker select", new SelectOptionValue { Index = 3 });
            await page.GotoAsync("about:blank");
            await page.GoBackAsync();
            Assert.EndsWith(
                $"sensor {await page.TextContentAsync(".picker option:checked")}",
                await page.TextContentAsync(".picker .gtitle")
            );
        });
    }

    [Fact]
    public Task On_a_phone_every_dot_can_be_chosen_names_stay_in_view_and_a_swipe_does_not_zoom()
    {
        Model.Value.Forecast(Data).WriteReport(_scratch["index.html"], Places);
        return InBrowser(width: 390, async page =>
        {
            foreach (string sensor in Data.Sensors)
            {
                await page.ClickAsync($".map circle:has-text('{sensor} ')");
                Assert.Equal(sensor, await page.TextContentAsync(".picker option:checked"));
            }
            ILocator name = page.Locator(".overview td").First;
            float left = (await name.BoundingBoxAsync())!.X;
            await page.EvaluateAsync("document.querySelector('.overview .scrolls').scrollLeft = 200");

            Assert.Equal(left, (await name.BoundingBoxAsync())!.X, 1f);
            Assert.False(await page.EvaluateAsync<bool>("!!document.querySelector('.picker figure')._fullLayout.dragmode"));
            Assert.Contains("Total (bicycles)", await page.TextContentAsync(".overview thead"));
            Assert.Equal(2, await page.Locator("p:has-text('so the map shows them')").CountAsync());
        });
    }

    [Fact]
    public Task A_backtest_from_one_origin_a_day_shows_whole_days_and_tables_in_words()
    {
        TrafficData data = Data.WithReadings((_, step, value) => Data.Steps - step is 9 or 11 ? double.NaN : value);
        BacktestResult result = Backtest.Run(
            data,
            [new Profile()],
            horizon: 24,
            testSteps: 96,
            new BacktestOptions { Stride = 24 }
        );
        result.WriteReport(_scratch["index.html"]);
        return InBrowser(width: 1280, async page =>
        {
            const string Traces = "document.querySelector('.picker figure').data";
            double[] drawn = await page.EvaluateAsync<double[]>($"{Traces}.at(-2).y");
            string tables = string.Concat(await page.Locator("table").AllTextContentsAsync());

            Assert.All(result.Scores["profile"].Forecast.PointsOf("in").Zip(drawn), pair =>
                Assert.Equal(pair.First.Value, pair.Second, 0.01)
            );
            Assert.Equal(
                (96, 86),
                (drawn.Length, await page.EvaluateAsync<int>($"{Traces}.at(-1).marker.size.findIndex(Boolean)"))
            );
            Assert.Contains("Difference in MAE", tables);
            Assert.Contains("under 0.001", ReadableTables.Of(Table.Of([1e-9]).Column("dm_p", p => p).ToDataFrame(), data));
            Assert.DoesNotMatch("_|15 min", tables);
        });
    }

    [Fact]
    public void An_explanation_says_how_it_was_chosen_and_that_its_sensor_is_stale()
    {
        ForecastParts parts = Model.Value.TakeApart(
            Data.Set(0, Data.Steps - 8, Data.Steps, double.NaN),
            options: new() { Sensors = ["in"] }
        );
        parts.WriteReport(_scratch["why.html"]);

        Assert.Contains("1 sensor and 24 steps, this one lies furthest", File.ReadAllText(_scratch["why.html"]));
        Assert.Contains("Stale counters", Assert.Single(parts.Warnings));
    }

    [Fact]
    public void GeoJson_has_a_feature_for_each_row_with_the_longitude_first()
    {
        Forecast forecast = Model.Value.Forecast(Data);
        forecast.Write(_scratch["next.geojson"], Places[..3]);

        JsonNode file = JsonNode.Parse(File.ReadAllText(_scratch["next.geojson"]))!;
        JsonArray features = file["features"]!.AsArray();
        Assert.Equal(("FeatureCollection", 96), ((string?)file["type"], features.Count));
        Assert.Equal("""{"type":"Point","coordinates":[13.4,52.5]}""", features[0]!["geometry"]!.ToJsonString());
        Assert.Equal(forecast.Points.First().Value, (double)features[0]!["properties"]!["forecast"]!, 0.001);
        Assert.Null(features[^1]!["geometry"]);
    }

    [Fact]
    public void A_model_file_remembers_the_unit_and_every_countrys_holidays_can_be_asked_for_their_names()
    {
        Model.Value.Save(_scratch["m.ttft"]);
        DateTime[] year = [.. Enumerable.Range(0, 366).Select(day => Commuters.Start.AddDays(day))];
        IEnumerable<HolidayCalendar> calendars = Enum.GetNames<PublicHoliday.PublicHolidayCountryCode>()
            .Select(HolidayCalendar.OfCountry);

        Assert.Equal("bicycles per 1 h", ModelFile.Load(_scratch["m.ttft"]).Forecast(Data).Data.Unit);
        Assert.All(calendars, calendar =>
            Assert.Contains(year.Where(calendar.Contains), day => calendar.NameOf(day) is not null)
        );
    }

    private async Task InBrowser(int width, Func<IPage, Task> use)
    {
        await using BrowserTab tab = await BrowserTab.Open(width);
        await tab.Page.GotoAsync(new Uri(_scratch["index.html"]).AbsoluteUri);
        await use(tab.Page);
        Assert.Empty(tab.Problems);
    }
}
