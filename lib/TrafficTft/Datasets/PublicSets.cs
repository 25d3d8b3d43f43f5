namespace TrafficTft;

/// <summary>The public sets that are ordinary files, with what is known of each beyond its file.</summary>
internal static class PublicSets
{
    public const string RawName = "stockton-raw";
    private const string Esugo =
        "https://raw.githubusercontent.com/komehz/TrafficForecasting-PhDResearch/2d69eac943cc360743f5da7383c9c792af7c893a/";
    private const string EsugoCredit = "Source: Caltrans PeMS, prepared by Esugo, Haas and Lu.";
    private static readonly ReadOptions UsCounts = new() { Quantity = Quantity.Count, Holidays = "US" };

    public static DatasetFile Stockton { get; } =
        new(
            "stockton",
            "01TrainVal.csv",
            2_160_057,
            "22bec7effeab467ce26506ed6bf058a9abfaf22940fb0491f0113a533975059e",
            Esugo + "Stockton/01TrainVal.csv"
        );

    public static DatasetFile StocktonRaw { get; } =
        new(
            "stockton",
            "000TrainVal.csv",
            2_764_046,
            "bdc8f3cea56a0671bc625c5578abe110ec1df0a51d97a132ef167e7c6a724b9f",
            Esugo + "Stockton/000TrainVal.csv"
        );

    public static DatasetFile Oakland { get; } =
        new(
            "oakland",
            "0TrainVal.csv",
            3_138_253,
            "d80adabc518043a3ec8876d622d326416e208199313df880af08278f80afe00b",
            Esugo + "Oakland/0TrainVal.csv"
        );

    public static DatasetFile BayArea { get; } =
        new(
            "bay-area-hourly",
            "traffic.csv",
            1_013_321,
            "e13028520dc78d2c2c183cf95448a99a296442525eb04c2b2c15276a739a543d",
            "https://raw.githubusercontent.com/Lucasmhw/CONCORD/7306bbc627a1853e32b04b7b2cae15a12f8bd6ca/traffic.csv"
        );

    public static DatasetFile MetroInterstate { get; } =
        new(
            "metro-interstate",
            "Metro_Interstate_Traffic_Volume.csv",
            3_188_251,
            "3ec6b8844c4e5e20904855c81079a30e4342da20b7010e78606a244e539f29f6",
            "https://raw.githubusercontent.com/CodyTheCoderPrice/Finding-Heavy-Traffic-Indicators-on-I94/71a5b54c34abb30e8e72fa0032d3898e3996e5f3/Metro_Interstate_Traffic_Volume.csv"
        );

    public static TrafficData LoadStockton(Func<DatasetFile, string> fetch) => Read(Stockton, fetch, UsCounts, EsugoCredit);

    public static TrafficData LoadStocktonRaw(Func<DatasetFile, string> fetch) =>
        Read(
            StocktonRaw,
            fetch,
            UsCounts,
            EsugoCredit,
            "All ten detectors, before the authors chose seven and filled their gaps."
        ) with
        {
            Name = RawName,
        };

    public static TrafficData LoadOakland(Func<DatasetFile, string> fetch) =>
        Read(
            Oakland,
            fetch,
            UsCounts,
            EsugoCredit,
            "PeMS imputed f1 for most of the period, and the authors filled 17% of f3 and 7% of f5."
        );

    public static TrafficData LoadBayArea(Func<DatasetFile, string> fetch)
    {
        TrafficData file = TrafficFiles.Read(fetch(BayArea));
        return new TrafficData(
            TimeAxis.Regular(new DateTime(2015, 1, 1), file.Times.Step, file.Steps),
            file.Sensors,
            file.Readings.ToArray()
        )
        {
            Name = BayArea.Dataset,
            Quantity = Quantity.Occupancy,
            Unit = "occupancy, 0-1",
            Holidays = HolidayCalendar.OfCountry("US"),
            Notes =
            [
                "Source: Caltrans PeMS, prepared by Lai et al.; the first 6 of 862 sensors.",
                "The file's dates are wrong, and are replaced: the first hour is 2015-01-01 00:00.",
            ],
        };
    }

    public static TrafficData LoadMetroInterstate(Func<DatasetFile, string> fetch)
    {
        TrafficData data = Read(
            MetroInterstate,
            fetch,
            UsCounts with
            {
                Value = ["traffic_volume"],
                Observed = ["temp", "rain_1h", "snow_1h", "clouds_all", "weather_main"],
            },
            "Source: \"Metro Interstate Traffic Volume\", UCI Machine Learning Repository.",
            "Temperatures of 0 K and one hour with 9,831 mm of rain are masked. The file flags a holiday at 00:00 only, so the US calendar is used."
        );
        Covariate Cleaned(Covariate column) =>
            column.Name is not ("temp" or "rain_1h")
                ? column
                : Covariate.Numbers(
                    column.Name,
                    column.Role,
                    [
                        .. Enumerable
                            .Range(0, data.Steps)
                            .Select(step =>
                                (column.Name, column[0, step]) is ("temp", 0) or (_, > 1000) ? double.NaN : column[0, step]
                            ),
                    ]
                );
        return data with { Covariates = [.. data.Covariates.Select(Cleaned)] };
    }

    private static TrafficData Read(
        DatasetFile file,
        Func<DatasetFile, string> fetch,
        ReadOptions options,
        params string[] notes
    ) => TrafficFiles.Read(fetch(file), options) with { Name = file.Dataset, Notes = notes };
}
