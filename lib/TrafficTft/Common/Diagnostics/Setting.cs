namespace TrafficTft;

/// <summary>What a remedy asks for, by its flag or command in the tool and by its property or method in C#.</summary>
internal readonly record struct Setting(string InTool, string InCode)
{
    public static Setting Array => Reading("--array", "Array");
    public static Setting Channel => Reading("--channel", "Channel");
    public static Setting Cumulative => Reading("--cumulative", "Cumulative");

    public static Setting Decimal => Reading("--decimal", "DecimalMark");

    public static Setting EventGroups => Reading("--event-groups", "EventGroups");

    public static Setting Latest => Reading("--latest", "Latest");

    public static Setting Time => Reading("--time", "Time");

    public static Setting DateOrder => Reading("--date-order", "DateOrder");
    public static Setting Encoding => Reading("--encoding", "Encoding");
    public static Setting Holidays => Reading("--holidays", "Holidays");
    public static Setting Missing => Reading("--missing", "Missing");
    public static Setting Quantity => Reading("--quantity", "Quantity");
    public static Setting Resample => Reading("--resample", "Resample");
    public static Setting Sensor => Reading("--sensor", "Sensor");
    public static Setting Sheet => Reading("--sheet", "Sheet");
    public static Setting Start => Reading("--start", "Start");
    public static Setting Sum => Reading("--sum", "Sum");
    public static Setting TimeZone => Reading("--time-zone", "TimeZone");
    public static Setting Until => Reading("--until", "Until");
    public static Setting Value => Reading("--value", "Value");
    public static Setting KeepSuspect => new("--keep-suspect", "the option KeepSuspect");
    public static Setting LongestGap => new("--longest-gap", "CleanOptions.LongestGap");
    public static Setting ForecastsZone => new("--forecasts-zone", "the argument timeZone");
    public static Setting FineTuning => new("--from", "FineTune");
    public static Setting Inspect => new("the command inspect", "DataQuality.Of");
    public static Setting Backtest => new("the command backtest", "Backtest.Run");

    public static Setting QuantityOf(string name) =>
        new($"--quantity {name.ToLowerInvariant()}", $"ReadOptions.Quantity = Quantity.{name}");

    private static Setting Reading(string flag, string property) => new(flag, $"ReadOptions.{property}");
}
