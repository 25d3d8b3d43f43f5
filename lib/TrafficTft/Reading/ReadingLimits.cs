namespace TrafficTft;

/// <summary>Sizes past which input is refused, each well above real use.</summary>
internal static class ReadingLimits
{
    /// <summary>In one array of a researcher's file.</summary>
    public const int ArrayValues = 500_000_000;

    public const long FileBytes = 8_000_000_000;

    /// <summary>What a zip archive or a workbook may unpack to.</summary>
    public const long ArchiveBytes = 4_000_000_000;

    public const int Files = 100_000;
    public const int Columns = 100_000;
    public const long Cells = 1_000_000_000;
    public const int Steps = 20_000_000;

    /// <summary>Sensors times steps, filled or not.</summary>
    public const long Grid = 10_000_000_000;
    public const int FirstYear = 1900;
    public const int LastYear = 2199;

    /// <summary>Of JSON, XML or HTML, which are held in memory whole.</summary>
    public const int DocumentCharacters = 500_000_000;

    public const long DocumentCells = 100_000_000;

    /// <summary>Of the nesting in such a document.</summary>
    public const int Depth = 64;

    /// <exception cref="InvalidDataException">A level, counted from 0, lies too deep.</exception>
    public static void RequireDepth(int level)
    {
        if (level >= Depth)
        {
            throw new InvalidDataException($"it is nested deeper than the limit of {Depth} levels");
        }
    }
}
