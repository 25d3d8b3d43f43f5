using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>
/// The data of Godfred Enim Douglas, "Temporal Fusion Transformers for Traffic Flow Prediction in Smart Cities" (2025): its
/// training file followed by its test file, with the thesis's columns as covariates.
/// </summary>
public sealed class ThesisData
{
    internal const int History = 36;
    internal const int Horizon = 6;
    private readonly Lazy<InputEncoding> _encoding;
    private readonly Lazy<string> _fingerprint;

    private ThesisData(TrafficData traffic, int trainingFileSteps, string? whySimulated = null)
    {
        (Traffic, TrainingFileSteps, WhySimulated) = (traffic, trainingFileSteps, whySimulated);
        _encoding = new(() => InputEncoding.Fit(InputSet.ThesisAsGiven, traffic.Take(ValidationOrigin + 1), History, Horizon));
        _fingerprint = new(() =>
            FormattableString.Invariant($"{trainingFileSteps} {(traffic with { Links = [], Holidays = null }).Fingerprint()}")
        );
    }

    /// <summary>Both files, joined in time.</summary>
    public TrafficData Traffic { get; }

    /// <summary>How many of the steps the training file holds.</summary>
    public int TrainingFileSteps { get; }

    /// <summary>Whether these are simulated readings, which must not be compared with published figures.</summary>
    public bool IsSimulated => Traffic.IsSimulated;

    /// <summary>If simulated data stands in for the real set: why, and how to get the real one.</summary>
    public string? WhySimulated { get; }

    /// <summary>The origin of the thesis's validation windows, whose targets are the training file's last six steps.</summary>
    public int ValidationOrigin => TrainingFileSteps - Horizon - 1;

    /// <summary>The origin of the thesis's test windows, whose targets are the test file's last six steps.</summary>
    public int TestOrigin => Traffic.Steps - Horizon - 1;

    /// <summary>Every origin whose six targets lie in the test file.</summary>
    public IReadOnlyList<int> EveryTestOrigin => [.. Enumerable.Range(TrainingFileSteps - 1, TestOrigin - TrainingFileSteps + 2)];

    internal InputEncoding Encoding => _encoding.Value;

    /// <summary>Differs whenever anything that the model reads differs.</summary>
    internal string Fingerprint => _fingerprint.Value;

    /// <summary>
    /// Reads train.csv and test.csv from <paramref name="folder"/>. With no folder it takes <c>uci-36</c>, and if that is neither present
    /// nor downloadable, <c>simulated-city</c>; <see cref="WhySimulated"/> then says so.
    /// </summary>
    /// <exception cref="BadInputException">The folder's files are absent, lack a column, or hold something unreadable.</exception>
    public static ThesisData Load(
        string? folder = null,
        IProgress<DownloadProgress>? progress = null,
        CancellationToken cancellation = default
    ) => Load(folder, DatasetStore.FromEnvironment(), progress, cancellation);

    /// <summary>The rows of train.csv, by time and then location.</summary>
    public DataFrame TrainingFile() => Rows(0, TrainingFileSteps);

    /// <summary>The rows of test.csv, by time and then location.</summary>
    public DataFrame TestFile() => Rows(TrainingFileSteps, Traffic.Steps - TrainingFileSteps);

    /// <summary>The three periods, with their steps, times and numbers of windows.</summary>
    public DataFrame Split() =>
        Table
            .Of<(string Name, int First, int Last, int Origins)>([
                ("training", 0, ValidationOrigin, ValidationOrigin + 2 - History - Horizon),
                ("validation", ValidationOrigin + 1, TrainingFileSteps - 1, 1),
                ("test, as the thesis scores it", TestOrigin + 1, Traffic.Steps - 1, 1),
                ("test, every origin", TrainingFileSteps, Traffic.Steps - 1, EveryTestOrigin.Count),
            ])
            .Column("period", period => period.Name)
            .Column("from", period => Traffic.Times[period.First])
            .Column("to", period => Traffic.Times[period.Last])
            .Column("length", period => Traffic.Times.Describe(period.Last - period.First + 1))
            .Column("windows", period => period.Origins * Traffic.Sensors.Count)
            .ToDataFrame();

    /// <summary>The thesis's baseline at some origins: the last reading, six times over, with no interval.</summary>
    public Forecast Persistence(params IReadOnlyList<int> origins)
    {
        ArgumentNullException.ThrowIfNull(origins);
        return Forecast("persistence", new Persistence.LastReading(Horizon), origins);
    }

    /// <inheritdoc/>
    public override string ToString() => Traffic.ToString();

    internal static ThesisData Load(
        string? folder,
        DatasetStore store,
        IProgress<DownloadProgress>? progress,
        CancellationToken cancellation
    )
    {
        if (!string.IsNullOrEmpty(folder))
        {
            (TrafficData data, int trainingSteps) = ThesisFiles.Read(folder);
            return new ThesisData(data, trainingSteps);
        }

        try
        {
            return Derive(Datasets.Load(Uci36.Name, store, progress, cancellation), Uci36.TrainingSteps);
        }
        catch (DatasetUnavailableException error)
        {
            return Derive(new SimulatedCity().Generate(), Uci36.TrainingSteps, error.Message);
        }
    }

    internal static ThesisData Derive(TrafficData data, int trainingSteps, string? whySimulated = null) =>
        new(data with { Covariates = ThesisColumns.Derive(data, trainingSteps) }, trainingSteps, whySimulated);

    internal ForecastRequest Request(IReadOnlyList<int> origins, string? sensor = null)
    {
        BadInputException.ThrowUnless(
            origins.All(origin => origin <= TestOrigin),
            $"The thesis's known inputs end with the test file, so the last origin is {TestOrigin}."
        );
        return new ForecastOptions { Origins = origins, Sensors = sensor is null ? null : [sensor] }.ToRequest(
            Traffic,
            History,
            [],
            default
        );
    }

    internal Forecast Forecast(string model, Predictor predictor, IReadOnlyList<int> origins, string? sensor = null)
    {
        ForecastRequest request = Request(origins, sensor);
        return new Forecast(model, request, Horizon, predictor.Levels, predictor.Predict(request));
    }

    private DataFrame Rows(int first, int steps)
    {
        var table = Table
            .Of(
                from step in Enumerable.Range(first, steps)
                from sensor in Enumerable.Range(0, Traffic.Sensors.Count)
                select (sensor, step)
            )
            .Column(ThesisColumns.Location, row => Traffic.Sensors[row.sensor])
            .Column(ThesisColumns.Traffic, row => Traffic[row.sensor, row.step]);
        return Traffic
            .Covariates.Aggregate(table, (columns, covariate) =>
                columns.Column(covariate.Name, row => covariate[row.sensor, row.step])
            )
            .ToDataFrame();
    }
}
