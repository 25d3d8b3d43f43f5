namespace TrafficTft;

/// <summary>The order of the day and the month in a date such as 03/04/2024.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year.</summary>
    Dmy,

    /// <summary>Month, day, year.</summary>
    Mdy,
}

/// <summary>The character between a number's whole part and its fraction.</summary>
public enum DecimalMark
{
    /// <summary>As in 1,234.5.</summary>
    Point,

    /// <summary>As in 1.234,5.</summary>
    Comma,
}

/// <summary>
/// Settles what a file leaves open; everything else is worked out from its structure. A column is given by its name, in any
/// letter case, or by its number from 1.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The column of times, or a date's column followed by a time of day's.</summary>
    public IReadOnlyList<string> Time { get; init; } = [];

    /// <summary>The columns that together name the sensor.</summary>
    public IReadOnlyList<string> Sensor { get; init; } = [];

    /// <summary>The column of readings. In a file with a column for each sensor, the columns to read.</summary>
    public IReadOnlyList<string> Value { get; init; } = [];

    /// <summary>Covariates known in advance. Their future values come from rows past the last reading.</summary>
    public IReadOnlyList<string> Known { get; init; } = [];

    /// <summary>Covariates known only once they have happened.</summary>
    public IReadOnlyList<string> Observed { get; init; } = [];

    /// <summary>Covariates with one value for each sensor.</summary>
    public IReadOnlyList<string> Static { get; init; } = [];

    /// <summary>What the readings measure; by default it is inferred from the column's name and values.</summary>
    public Quantity? Quantity { get; init; }

    /// <summary>The path of a file of road links, with the columns from, to and optionally cost.</summary>
    public string? Neighbours { get; init; }

    /// <summary>For dates that are valid either way round.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>For numbers such as 1,234 that nothing else in the file settles.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>An IANA zone such as Europe/Paris. Times with no offset are taken to be in it, and times with one are converted to it.</summary>
    public string? TimeZone { get; init; }

    /// <summary>A country or region such as DE or DE-BY, the path of a file with a date on each line, or both with a comma between.</summary>
    public string? Holidays { get; init; }

    /// <summary>
    /// The path of a second table, such as one of weather, at any step. <see cref="Known"/>, <see cref="Observed"/> and
    /// <see cref="Static"/> may name its columns. If they name none, its numbers are observed covariates.
    /// </summary>
    public string? Join { get; init; }

    /// <summary>The path of a file of <see cref="TrafficData.Events"/>, with the columns sensor, from, to, kind and optionally effect.</summary>
    public string? Events { get; init; }

    /// <summary>Groups of sensors whose names that file may use.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? EventGroups { get; init; }

    /// <summary>The time of the first row of a file that has no times. It needs <see cref="Step"/>.</summary>
    public DateTime? Start { get; init; }

    /// <summary>The length of a step; by default the usual distance between a file's times.</summary>
    public TimeSpan? Step { get; init; }

    /// <summary>The name of a legacy code page other than Windows-1252, such as windows-1250.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook that has several.</summary>
    public string? Sheet { get; init; }

    /// <summary>How times are spelled, where that is not recognised: a .NET pattern such as <c>ddMMyyyy HHmm</c>, or one of strftime.</summary>
    public string? TimeFormat { get; init; }

    /// <summary>Further numbers or words that stand for a missing reading, such as 9999.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Whether to add up the rows of one sensor and time, such as its directions or modes.</summary>
    public bool Sum { get; init; }

    /// <summary>Whether each row is one vehicle, to be counted in intervals of <see cref="Step"/>.</summary>
    public bool CountRows { get; init; }

    /// <summary>
    /// A column of times of arrival, or of version numbers. Of the rows for one sensor and time, the reading of the one with the
    /// greatest value there counts.
    /// </summary>
    public string? Latest { get; init; }

    /// <summary>Whether the values are running totals, whose differences are the counts.</summary>
    public bool Cumulative { get; init; }

    /// <summary>A longer step to bring the readings to. Counts are added, and other quantities averaged.</summary>
    public TimeSpan? Resample { get; init; }

    /// <summary>The array to read from a NumPy, MATLAB or HDF5 file that has several.</summary>
    public string? Array { get; init; }

    /// <summary>The channel to read from an array of steps by sensors by channels, from 0.</summary>
    public int? Channel { get; init; }

    /// <summary>
    /// Leaves out the readings before this local time. Like <see cref="Until"/> and <see cref="Exclude"/>, it acts before resampling,
    /// and no warning counts what it leaves out. A time of <see cref="DateTimeKind.Utc"/> is a moment, where the data has offsets.
    /// </summary>
    public DateTime? Since { get; init; }

    /// <summary>Leaves out the steps that start after this time.</summary>
    public DateTime? Until { get; init; }

    /// <summary>Periods whose readings count as missing, both ends included.</summary>
    public IReadOnlyList<(DateTime From, DateTime To)> Exclude { get; init; } = [];

    /// <summary>Whether <see cref="Quantity"/> is only a model's, which a file's heading may contradict.</summary>
    internal bool IsQuantityRemembered { get; init; }

    /// <summary>The options of a model's training, which serve where these and the file leave something open.</summary>
    internal ReadOptions? Remembered { get; init; }

    /// <summary>A model's sensors. Where a file could be read in two ways, the one that finds them is taken.</summary>
    internal IReadOnlySet<string> KnownSensors { get; init; } = System.Collections.Frozen.FrozenSet<string>.Empty;

    /// <summary>Set for one message of a feed, whose bad rows are refused one by one.</summary>
    internal FeedSieve? Feed { get; init; }

    internal IEnumerable<(string Column, CovariateRole Role)> Covariates =>
        [
            .. Static.Select(column => (column, CovariateRole.Static)),
            .. Known.Select(column => (column, CovariateRole.Known)),
            .. Observed.Select(column => (column, CovariateRole.Observed)),
        ];
}
