namespace TrafficTft.Tests;

public class InputEncodingTests
{
    private static readonly TimeAxis Hours = TimeAxis.Regular(new DateTime(2024, 1, 1), TimeSpan.FromHours(1), 4);

    [Theory]
    [InlineData(1, 0.541325)]
    [InlineData(0.5, -0.432752)]
    [InlineData(0.1, -2.252168)]
    [InlineData(0.01, -4.600166)]
    [InlineData(0, -36.043653)]
    [InlineData(25, 25)]
    public void The_inverse_of_softplus_keeps_its_digits_near_zero(double reading, double expected) =>
        Assert.Equal(expected, TargetScale.InverseSoftplus(reading), 1e-6);

    [Fact]
    public void A_window_holds_scaled_values_in_their_roles()
    {
        var data = new TrafficData(
            Hours,
            ["b", "a"],
            [
                [1, 3, double.NaN, 5],
                [10, 10, 10, 10],
            ]
        )
        {
            Covariates =
            [
                Covariate.Numbers("works", CovariateRole.Known, [0, 0, 2, 2, 4]),
                Covariate.Labels("sky", CovariateRole.Observed, ["sun", "fog", null, "sun"]),
            ],
        };
        var encoding = InputEncoding.Fit(InputSet.Version1, data, history: 2, horizon: 1);
        var batch = new WindowBatch();
        InputLayout layout = encoding.Layout();
        float[] Column(Block block, IReadOnlyList<InputVariable> variables, string name) =>
            [
                .. Enumerable
                    .Range(0, block.Groups)
                    .Select(step => block[step, 0, variables.ToList().FindIndex(variable => variable.Name == name)]),
            ];

        InputTable.Of(data, encoding).Fill(batch, [new Window(0, 2)]);

        Assert.Equal([1], Column(batch.Static.Codes, layout.Static.Categoricals, "sensor"));
        Assert.Equal([0, 1], Column(batch.Past.Reals, layout.Past.Reals, "missing"));
        Assert.Equal([-1, -0.5f], Column(batch.Past.Reals, layout.Past.Reals, "position"));
        Assert.Equal([-1, 1], Column(batch.Past.Reals, layout.Past.Reals, "works"));
        Assert.Equal([1], Column(batch.Future.Reals, layout.Future.Reals, "works"));
        Assert.Equal([1, 0], Column(batch.Past.Codes, layout.Past.Categoricals, "sky"));
        Assert.DoesNotContain("sky", layout.Future.Names);
        Assert.Equal(5, batch.Actual[0, 0, 0]);
    }
}
