namespace TrafficTft.Tests;

public class TrafficDataTests
{
    private static readonly TimeAxis ThreeHours = TimeAxis.Regular(new DateTime(2024, 1, 1), TimeSpan.FromHours(1), 3);

    [Fact]
    public void Taking_steps_hides_later_readings_and_observed_covariates_but_not_known_ones()
    {
        var data = new TrafficData(
            ThreeHours,
            ["a"],
            [
                [1, 2, 3],
            ]
        )
        {
            Covariates =
            [
                Covariate.Numbers("rain", CovariateRole.Observed, [4, 5, 6]),
                Covariate.Numbers("works", CovariateRole.Known, [7, 8, 9]),
            ],
        };

        TrafficData past = data.Take(2);

        Assert.Equal(
            [2, double.NaN, double.NaN, 9],
            new[] { past[0, 1], past[0, 2], past.Covariates[0][0, 2], past.Covariates[1][0, 2] }
        );
        Assert.Equal(3, data[0, 2]);
    }

    [Fact]
    public void Its_table_holds_the_observed_readings_only()
    {
        var table = new TrafficData(
            ThreeHours,
            ["a", "b"],
            [
                [1, double.NaN, 3],
                [double.NaN, 5, double.NaN],
            ]
        ).ToDataFrame();

        Assert.Equal(["a", "a", "b"], table["sensor"].Cast<string>());
        Assert.Equal([1, 3, 5], table["value"].Cast<double>());
        Assert.Equal(ThreeHours[2], table["time"][1]);
    }

    [Fact]
    public void Data_that_does_not_fit_together_is_refused_by_name()
    {
        var data = new TrafficData(
            ThreeHours,
            ["a", "b"],
            [
                [1, 2, 3],
                [1, 2, 3],
            ]
        );

        Assert.Contains(
            "'a'",
            Assert
                .Throws<BadInputException>(() =>
                    new TrafficData(
                        ThreeHours,
                        ["a", "a"],
                        [
                            [1, 2, 3],
                            [1, 2, 3],
                        ]
                    )
                )
                .Message
        );
        Assert.Contains(
            "2 readings for 3 steps",
            Assert
                .Throws<BadInputException>(() =>
                    new TrafficData(
                        ThreeHours,
                        ["a"],
                        [
                            [1, 2],
                        ]
                    )
                )
                .Message
        );
        Assert.Contains(
            "'lanes'",
            Assert.Throws<BadInputException>(() => data with { Covariates = [Covariate.Static("lanes", [1.0, 2, 3])] }).Message
        );
        Assert.Contains("'c'", Assert.Throws<BadInputException>(() => data with { Links = [new("a", "c")] }).Message);
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file_and_no_other()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("out.csv", "old");

        Assert.Throws<TimeoutException>(() => AtomicFile.Write(path, stream =>
            {
                stream.WriteByte(1);
                throw new TimeoutException();
            }));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["out.csv"], scratch.Files());
    }
}
