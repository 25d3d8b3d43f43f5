using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>
/// Finds the times of a table in which no column reads as dates. Times of day may take their date from elsewhere, and a bare matrix
/// takes its times from --start. Anything else is refused, as --start would give it wrong ones.
/// </summary>
internal static partial class UndatedTable
{
    public static TimeColumns TimesOf(RawTable table, Column[] given, ReadOptions options, ReadingLog log)
    {
        if (table.IsArray)
        {
            return BareMatrix.TimesOf(table, options, log);
        }

        Column[] free =
        [
            .. table.Columns.Where(column =>
                !options
                    .Sensor.Concat(options.Covariates.Select(entry => entry.Column))
                    .Contains(column.Name, StringComparer.OrdinalIgnoreCase)
            ),
        ];
        ClockColumns? clock = ClockColumns.Find(
            given.Length > 0 ? given : free.Where(column => !BareMatrix.CountsSteps(column) || column.Rows <= 24),
            named: false
        );
        if ((given.Length > 0 ? given : free.Where(LooksLikeTimes)).Except(clock?.Columns ?? []).FirstOrDefault() is { } odd)
        {
            throw Unrecognised(table, odd, options);
        }

        if (options.TimeFormat is not null)
        {
            throw table.Error(
                $"no column holds times that fit --time-format '{options.TimeFormat}'. Correct it, or leave it out."
            );
        }

        bool hasIntervals = clock is null && DayIntervals.AreHeadings(table);
        if (clock is null && !hasIntervals)
        {
            return BareMatrix.TimesOf(table, options, log);
        }

        Stamp day = DayOf(table, options, log);
        if (clock is null)
        {
            return new([], Partition.Of(table.Rows, []), _ => day);
        }

        int[] later = DaysLater(table, clock, options);
        if (later[^1] > 0 && day.Order is null)
        {
            throw table.Error(
                "it runs past one day, and its date can be read with the day first or with the month first. Give the first day with --start."
            );
        }

        Stamp? DayAt(int row) =>
            later[row] == 0 ? day
            : day.Day(FieldOrder.Ymd) is { } first ? Stamp.Of(first.AddDays(later[row]), null)
            : null;
        return new(clock.Columns, Partition.Of(table.Rows, clock.Columns).And(Partition.Of(table.Rows, row => later[row])), row =>
            TimeColumns.Join(DayAt(row), clock.At(row))
        );
    }

    private static bool LooksLikeTimes(Column column)
    {
        bool isNamed = ColumnNames.IsTime(column.Name);
        return column.IsNumeric
            ? isNamed && !column.IsConstant && !BareMatrix.CountsSteps(column)
            : column.Mostly(label => DateShape().IsMatch(label) || (isNamed && label.Any(char.IsDigit)));
    }

    private static BadInputException Unrecognised(RawTable table, Column column, ReadOptions options)
    {
        string quoted = $"'{Words.Excerpt(column.Sample().FirstOrDefault())}' in the column '{column.Name}'";
        return table.Error(
            column.Mostly(DatesInText.IsMonth) ? $"{quoted} is a month. {StepLength.NoMonths}"
            : options.TimeFormat is { } format
                ? $"{quoted} does not fit --time-format '{format}'. Correct the pattern, or name another column with --time."
            : column.Mostly(label => Word().IsMatch(label)) && !MonthNames.HasAllLanguages
                ? $"{quoted} is not a date in the languages that can be read here, as .NET has no ICU library. Install ICU, or write the months as numbers."
            : $"{quoted} is not a date in any spelling that is known. Give its pattern with --time-format, such as \"dd.MM.yyyy HH:mm\", or name another column with --time."
        );
    }

    /// <summary>From --start, or else the one date that the header, the titles or the file's name holds.</summary>
    private static Stamp DayOf(RawTable table, ReadOptions options, ReadingLog log)
    {
        if (options.Start is { } start)
        {
            return Stamp.Of(start.Date, null);
        }

        (string Place, IEnumerable<string> Texts)[] places =
        [
            ("header", table.Columns.SelectMany(column => column.Headings)),
            ("titles", table.Titles.Select(row => string.Join(' ', row)).Where(title => !Issued().IsMatch(title))),
            ("name", [Path.GetFileName(table.Source)]),
            ("folder", [table.Source]),
        ];
        (string place, Stamp[] dates) = places
            .Select(place =>
                (place.Place, Dates: place.Texts.SelectMany(DatesInText.Find).DistinctBy(date => date.Date).ToArray())
            )
            .FirstOrDefault(found => found.Dates.Length > 0);
        if (dates is not [var only])
        {
            throw table.Error(
                $"it has times of day and {(dates is null ? "no date" : $"several dates in its {place}")}. Give the first row's day with --start."
            );
        }

        Phrase taken = $"The rows have no date, so it was taken from the file's {place}.";
        if (place == "header")
        {
            log.Note(taken.InCode);
        }
        else
        {
            log.Warn(Finding.GuessedLayout, $"{taken} {Setting.Start} overrides this.");
        }

        return only;
    }

    /// <summary>For each row, how often the clock has passed midnight. Where rows name their sensors, they are all of one day.</summary>
    private static int[] DaysLater(RawTable table, ClockColumns clock, ReadOptions options)
    {
        var later = new int[table.Rows];
        Column[] others = [.. table.Columns.Except(clock.Columns).Where(column => !column.IsConstant)];
        if (
            others.FirstOrDefault(column =>
                ColumnNames.Is(column.Name, $"{ColumnNames.Days} {ColumnNames.Months} weekday dow")
            ) is
            { } part
        )
        {
            throw table.Error(
                $"'{part.Name}' is only part of a date. Add a column of whole dates, or one each for the year, month and day."
            );
        }

        if (
            options.Sensor.Count > 0
            || others.Any(column => (!column.IsNumeric && !column.IsEmpty) || ColumnNames.IsId(column.Name))
        )
        {
            return later;
        }

        TimeSpan? previous = null;
        for (int row = 0; row < table.Rows; row++)
        {
            TimeSpan? time = clock.At(row)?.Clock ?? previous;
            later[row] = (row == 0 ? 0 : later[row - 1]) + (time < previous ? 1 : 0);
            if (time < previous && previous - time < TimeSpan.FromHours(6))
            {
                throw table.Error(row, "the times of day are not in order, and no date places them. Add a column of dates.");
            }

            previous = time;
        }

        return later;
    }

    /// <summary>A year beside another number, three short numbers, or a clock beside another number.</summary>
    [GeneratedRegex(
        @"(?<![0-9])(19|20)[0-9]{2}[^0-9]{1,12}[0-9]{1,2}(?![0-9])|(?<![0-9])[0-9]{1,2}[^0-9]{1,16}(19|20)[0-9]{2}(?![0-9])|^([0-9]{1,2}[^0-9]{1,3}){2}[0-9]{1,2}(?![0-9])|[0-9][^0-9]+[0-9]{1,2}:[0-9]{2}|^[0-9]{6,8}[^0-9][0-9]{2,6}$|^\p{L}{3,}\.?[- /](19|20)[0-9]{2}$"
    )]
    private static partial Regex DateShape();

    [GeneratedRegex(@"\p{L}{3}")]
    private static partial Regex Word();

    [GeneratedRegex(
        "export|print|generat|creat|updat|download|erstellt|gedruckt|stand\\b|édité",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Issued();
}
