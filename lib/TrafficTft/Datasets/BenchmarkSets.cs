namespace TrafficTft;

/// <summary>The public sets on which forecasting models are ranked. As their protocols have it, they come with no calendar.</summary>
internal static class BenchmarkSets
{
    private const string Pems = "https://raw.githubusercontent.com/summerdenglei/GTC/80f96f06781749fee15d06074ed426945f76dfe3/";

    public static DatasetFile Pems08 { get; } =
        new(
            "pems08",
            "pems08_288_62_170.mat",
            3_452_779,
            "8c5b2eb90ddcbd3c3ae80dc066e3a949a79783b696e7d87b5af5032ce196b1c0",
            Pems + "pems08_288_62_170.mat"
        );

    public static DatasetFile Pems08Links { get; } =
        new(
            "pems08",
            "distancePEMS08.csv",
            4982,
            "c9447c88ecca1ac47153d1765a8d9f09bbe612c731b243d5d052c1af71d17455",
            Pems + "distancePEMS08.csv"
        );

    public static DatasetFile Madrid { get; } =
        new(
            "madrid",
            "sp_data.csv",
            2_984_182,
            "f1e473c3387347cb44b9500d75d970892258e252d1acfc8fffb7d166580ae2ac",
            "https://raw.githubusercontent.com/rdemedrano/crann_traffic/67fbab8f702bd273a6054361fe6ca873c8450748/data/sp_data.csv"
        );

    public static TrafficData LoadPems08(Func<DatasetFile, string> fetch)
    {
        // [time of day, day, sensor] with the first axis fastest, so each sensor's steps lie in order.
        NumericArray array = MatFile.Arrays(fetch(Pems08)).Single(variable => variable.Name == "T");
        Series[] readings = [.. array.Load().Chunk(array.Stride(2)).Select(Series.Of)];
        string[] sensors = Numbered(readings.Length);
        return new TrafficData(
            TimeAxis.Regular(new DateTime(2016, 7, 1), TimeSpan.FromMinutes(5), array.Stride(2)),
            sensors,
            readings
        )
        {
            Name = Pems08.Dataset,
            Quantity = Quantity.Count,
            Links = SideFiles.Links(fetch(Pems08Links), sensors, new ReadingLog()),
            Notes = ["Source: Caltrans PeMS, prepared by Guo et al. (ASTGCN).", "21 sensors are exact copies of others."],
        };
    }

    public static TrafficData LoadMadrid(Func<DatasetFile, string> fetch)
    {
        TrafficData file = TrafficFiles.Read(
            fetch(Madrid),
            new ReadOptions { Start = new DateTime(2018, 1, 1), Step = TimeSpan.FromHours(1) }
        );
        return new TrafficData(file.Times, Numbered(file.Sensors.Count), file.Readings.ToArray())
        {
            Name = Madrid.Dataset,
            Quantity = Quantity.HourlyFlow,
            Notes =
            [
                "Source: Madrid City Council, prepared by de Medrano and Aznarte; M_DENSE in GIFT-Eval.",
                "The file has no times. Its start is inferred from the dips on both Good Fridays.",
            ],
        };
    }

    private static string[] Numbered(int count) => [.. Enumerable.Range(0, count).Select(sensor => Csv.Number(sensor))];
}
