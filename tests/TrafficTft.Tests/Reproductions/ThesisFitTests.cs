using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

public class ThesisFitTests
{
    [Fact]
    public void The_thesiss_model_fits_its_own_columns_as_they_are_given_and_outlasts_a_file()
    {
        var data = ThesisData.Derive(new SimulatedCity { Sensors = 2, Steps = 400 }.Generate(), trainingSteps: 300);
        var atTest = new ForecastOptions { Origins = [data.TestOrigin] };
        using var file = new MemoryStream();

        TrainedModel model = Tft.Thesis.Quick().Fit(data.Traffic, horizon: 6);
        model.Save(file);
        file.Position = 0;

        Assert.Equal(
            data.Encoding.Columns.Select(column => column.Name),
            ((TftPredictor)model.Network).Encoding.Columns.Select(column => column.Name)
        );
        Assert.Equal(
            model.Forecast(data.Traffic, atTest).Quantiles(),
            ModelFile.Load(file).Forecast(data.Traffic, atTest).Quantiles()
        );
    }
}
