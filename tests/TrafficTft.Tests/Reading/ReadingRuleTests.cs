namespace TrafficTft.Tests;

/// <summary>Small look-alikes, one for each rule. A slash between spaces ends a line.</summary>
public sealed class ReadingRuleTests : ReadingTests
{
    [Theory]
    [InlineData(",time,a,b / 0,2024-03-04 00:00,5,7 / 1,2024-03-04 01:00,6,9 / 2,2024-03-04 02:00,4,8", "a 5 6 4|b 7 9 8")]
    [InlineData("time,east,both,west / 2024-03-04 00:00,5,12,7 / 2024-03-04 01:00,6,15,9", "both 12 15")]
    [InlineData(
        "id,time,station,flow,speed / 1,2024-03-04 00:00, 17 ,5,60 / 2,2024-03-04 00:00,9,7,61 / 3,2024-03-04 01:00,17,6,62 / 4,2024-03-04 01:00,9,8,63",
        "9 7 8|17 5 6"
    )]
    [InlineData("Yr,M,D,HH,MM,Vol / 2024,3,4,0,0,5 / 2024,3,4,1,0,6", "Vol 5 6")]
    [InlineData("date,hour,count / 20240304,0,5 / 20240304,1,6", "count 5 6")]
    [InlineData(
        "time,count / 2024-03-04 00:00,5 / 2024-03-04 00:00,8 / 2024-03-04 01:00,6 / 2024-03-04 02:00,1 / Total,20",
        "count 6.5 6 1"
    )]
    [InlineData("time,count / 2024-03-04 00:59,5 / 2024-03-04 01:59,6", "count 5 6")]
    [InlineData("time;count / 2024-03-04 00:00;1.234 / 2024-03-04 01:00;7,5", "count 1234 7.5")]
    [InlineData("time,count / 2024-03-04 00:00,\"1,234\" / 2024-03-04 01:00,987", "count 1234 987")]
    [InlineData(
        "day,01:00,02:00,03:00,04:00,05:00,06:00,07:00,08:00,09:00,10:00,11:00,12:00,13:00,14:00,15:00,16:00,17:00,18:00,19:00,20:00,21:00,22:00,23:00,24:00 / 2024-03-04,5,6,,,,,,,,,,,,,,,,,,,,,,",
        "value 5 6"
    )]
    [InlineData(
        "site,dir,time,n / A,N,2024-03-04 00:00,1 / A,S,2024-03-04 00:00,2 / B,N,2024-03-04 00:00,3 / A,N,2024-03-04 01:00,4 / A,S,2024-03-04 01:00,5 / B,N,2024-03-04 01:00,6",
        "A N 1 4|A S 2 5|B N 3 6"
    )]
    [InlineData("Date,Time,Count / 2024-03-04,0000 - 0100,5 / 2024-03-04,0100 - 0200,6", "Count 5 6")]
    [InlineData("Datum,Stunde,Kfz / 240304,0-1,5 / 240304,1-2,6", "Kfz 5 6")]
    [InlineData(
        "time,Station 1,Station 2,Main St Traffic,Day St,Junction / 2024-03-04 00:00,1,2,9,4,5 / 2024-03-04 01:00,6,7,3,9,8",
        "Station 1 1 6|Station 2 2 7|Main St Traffic 9 3|Day St 4 9|Junction 5 8"
    )]
    [InlineData(
        "site_id,dir,time,n / 7,N,2024-03-04 00:00,1 / 7,S,2024-03-04 00:00,2 / 8,N,2024-03-04 01:00,3 / 8,S,2024-03-04 01:00,4",
        "7 N 1|7 S 2|8 N 3|8 S 4"
    )]
    public void A_plain_reading_is_chosen_without_flags(string file, string expected)
    {
        TrafficData data = Read(file);

        Assert.Equal(expected, Summary(data));
        Assert.Equal((Counts.Start, TimeSpan.FromHours(1)), (data.Times[0], data.Times.Step));
    }

    [Theory]
    [InlineData("time,n / 03/04/2024 00:00,5 / 03/04/2024 01:00,6", "line 2", "--date-order")]
    [InlineData("time;n / 2024-03-04 00:00;1,234 / 2024-03-04 01:00;2,500", "line 2", "--decimal")]
    [InlineData("time,n / 2024-03-04 00:00,5 / 2024-03-04 01:00,err / 2024-03-04 02:00,6", "line 3", "'err'")]
    [InlineData("time,n / 2024-03-04 00:00,5 / 2024-03-04 01:00,6,5 / 2024-03-04 02:00,6", "line 3", "3 cells")]
    [InlineData("time,n / 2024-03-04 00:00,5 / 2024-02-30 01:00,6 / 2024-03-04 02:00,6", "line 3", "not a date")]
    [InlineData("time,n,note / 2024-03-04 00:00,5,5\" pipe / 2024-03-04 01:00,6,x", "line 2", "quotation mark")]
    [InlineData(
        "time,n / 2024-03-04 00:00,5 / 2024-03-04 01:00,6 / 2024-03-04 02:00,6 / 2024-03-04 02:20,6 / 2024-03-04 04:00,6 / 2024-03-04 05:00,6",
        "line 5",
        "--step"
    )]
    [InlineData(
        "day,n / 2024-03-04,5 / 2024-03-05,6 / 2042-03-06,6 / 2024-03-07,6 / 2024-03-08,6 / 2024-03-09,6",
        "line 4",
        "from all the other times"
    )]
    [InlineData(
        "site,time,a,b / x,2024-03-04 00:00,1,9 / y,2024-03-04 00:00,2,8 / x,2024-03-04 01:00,3,5 / y,2024-03-04 01:00,4,4",
        "'a', 'b'",
        "--value"
    )]
    [InlineData("5,7 / 6,9 / 4,8", "--start", "--step")]
    [InlineData("time,n / 2024-03-04T00:00Z,5 / 2024-03-04T01:00,6", "line 3", "--time-zone")]
    [InlineData("date,period,n / 2024-03-04,am,1 / 2024-03-04,pm,2 / 2024-03-05,am,3 / 2024-03-05,pm,4", "line 3", "--time")]
    public void What_is_ambiguous_or_wrong_is_named(string file, string where, string remedy)
    {
        string message = Assert.Throws<BadInputException>(() => Read(file)).Message;

        Assert.All(new[] { "counts.csv", where, remedy }, part => Assert.Contains(part, message));
    }

    [Theory]
    [InlineData("03/04/2024", "04/04/2024", 4, 3)]
    [InlineData("03/04/2024", "03/05/2024", 3, 4)]
    public void Of_two_valid_orders_the_one_with_consecutive_days_is_taken_and_said(
        string first,
        string second,
        int month,
        int day
    )
    {
        TrafficData data = Read($"day,n / {first},5 / {second},6");

        Assert.Equal(new DateTime(2024, month, day), data.Times[0]);
        Assert.Contains("consecutive", data.Warnings[0]);
    }

    [Theory]
    [InlineData("2024-03-04T07:05:00.000+01:00", "2024-03-04 07:05 60")]
    [InlineData("2024-03-04 07:05:00-0800", "2024-03-04 07:05 -480")]
    [InlineData("Mon, 04 Mar 2024 07:05:00 GMT", "2024-03-04 07:05 0")]
    [InlineData("20240304T0705Z", "2024-03-04 07:05 0")]
    [InlineData("2024 Mar 04 12:05:00 AM", "2024-03-04 00:05 ")]
    [InlineData("4. März 2024, 7.05", "2024-03-04 07:05 ")]
    [InlineData("March 4th, 2024 7 pm", "2024-03-04 19:00 ")]
    [InlineData("2024-03-03 24:00", "2024-03-04 00:00 ")]
    [InlineData("2024年3月4日 7:05", "2024-03-04 07:05 ")]
    [InlineData("04.03.2024 07:05 - 07:10", "2024-03-04 07:05 ")]
    public void Spellings_of_a_time(string text, string expected)
    {
        Stamp stamp = Stamp.Parse(text)!;

        Assert.Equal(
            expected,
            FormattableString.Invariant(
                $"{stamp.Day(FieldOrder.Dmy) + stamp.Clock:yyyy-MM-dd HH:mm} {stamp.Offset?.TotalMinutes}"
            )
        );
    }

    [Theory]
    [InlineData("45413 Mai")]
    [InlineData("1.5.2")]
    [InlineData("25:00")]
    [InlineData("Main Street 12")]
    public void What_only_resembles_a_time_is_none(string text) => Assert.Null(Stamp.Parse(text));

    [Fact]
    public void Names_that_look_the_same_are_one_sensor() =>
        Assert.Equal(
            "Caf\u00E9 Nord 5 6",
            Summary(Read("site,time,n / Caf\u00E9 Nord,2024-03-04 00:00,5 / Cafe\u0301\u00A0Nord,2024-03-04 01:00,6"))
        );

    [Fact]
    public void With_a_time_zone_the_repeated_hour_is_two_readings_and_forecasts_follow_the_clocks()
    {
        const string File =
            "time,n / 2024-10-27 00:00,1 / 2024-10-27 01:00,2 / 2024-10-27 02:00,3 / 2024-10-27 02:00,5 / 2024-10-27 03:00,6";
        var paris = new ReadOptions { TimeZone = "Europe/Paris" };

        (TrafficData naive, TrafficData zoned, TrafficData spring) = (
            Read(File),
            Read(File, paris),
            Read("time,n / 2024-03-31 00:00,1 / 2024-03-31 01:00,2", paris)
        );

        Assert.Equal(("n 1 2 4 6", 1, "2024-10-27T02:00:00"), (Summary(naive), naive.Conflicts["n"], naive.Times.Format(2)));
        Assert.Equal(
            ("n 1 2 3 5 6", "2024-10-27T02:00:00+02:00", "2024-10-27T02:00:00+01:00"),
            (Summary(zoned), zoned.Times.Format(2), zoned.Times.Format(3))
        );
        Assert.Equal("2024-03-31T03:00:00+02:00", spring.Times.Format(2));
    }

    [Theory]
    [InlineData(19, 15, 25)]
    [InlineData(12, 12, 16)]
    public void Weekends_that_never_occur_are_left_off_from_two_weeks_on(int days, int steps, int nextDay)
    {
        IEnumerable<DateTime> weekdays = Enumerable
            .Range(0, days)
            .Select(day => Counts.Start.AddDays(day))
            .Where(day => Uci36.Weekdays.Contains(day.DayOfWeek));

        TrafficData data = Read(
            $"day,n / {string.Join(" / ", weekdays.Select(day => FormattableString.Invariant($"{day:yyyy-MM-dd},5")))}"
        );

        Assert.Equal((steps, nextDay), (data.Steps, data.Times[data.Steps].Day));
    }

    [Theory]
    [InlineData(2, "n 1 2 3 4")]
    [InlineData(0, "first 1 2|second 3 4")]
    public void Files_are_one_sensor_if_their_times_follow_and_a_sensor_each_if_they_overlap(int secondStart, string expected)
    {
        Scratch.Write("first.csv", "time,n\n2024-03-04 00:00,1\n2024-03-04 01:00,2\n");
        Scratch.Write("second.csv", $"time,n\n2024-03-04 0{secondStart}:00,3\n2024-03-04 0{secondStart + 1}:00,4\n");

        Assert.Equal(expected, Summary(TrafficFiles.Read(Scratch.Folder)));
    }

    [Theory]
    [InlineData("773869,767541 / 64.5,67 / 62,68.25", "773869 64.5 62|767541 67 68.25")]
    [InlineData("61,70 / 64,67 / 62,68", "1 61 64 62|2 70 67 68")]
    [InlineData("  61   70 /   64  67", "1 61 64|2 70 67")]
    public void A_bare_matrix_has_a_header_only_if_its_first_row_is_unlike_the_rest(string file, string expected) =>
        Assert.Equal(expected, Summary(Read(file, new ReadOptions { Start = Counts.Start, Step = TimeSpan.FromMinutes(5) })));

    [Fact]
    public void Covariates_take_their_roles_and_known_ones_run_past_the_last_reading()
    {
        TrafficData data = Read(
            "time,site,count,lanes,event,rain / 2024-03-04 00:00,a,5,2,None,0.5 / 2024-03-04 00:00,b,7,3,None,0 / 2024-03-04 01:00,a,,2,match,9 / 2024-03-04 01:00,b,,3,None,9",
            new ReadOptions
            {
                Static = ["LANES"],
                Known = ["event"],
                Observed = ["6"],
                Neighbours = Scratch.Write("links.csv", "cost,to,from\n2.5,b,a\n1,z,b\n"),
                Holidays = Scratch.Write("days.txt", "date\n2024-03-04\n"),
            }
        );

        Assert.Equal(("a 5|b 7", 1), (Summary(data), data.Steps));
        Assert.Equal(
            [3, 1, 0.5, double.NaN],
            new[] { data.Covariates[0][1, 0], data.Covariates[1][0, 1], data.Covariates[2][0, 0], data.Covariates[2][0, 1] }
        );
        Assert.Equal(["None", "match"], data.Covariates[1].Categories!);
        Assert.Equal([new SensorLink("a", "b", 2.5)], data.Links);
        Assert.Contains(data.Warnings, warning => warning.Contains("'z'"));
        Assert.True(
            data.Holidays!.Contains(data.Times[0]) && HolidayCalendar.OfCountry("us").Contains(new DateTime(2017, 1, 16, 9, 0, 0))
        );
    }

    [Theory]
    [InlineData("n", "5", Quantity.Count)]
    [InlineData("n", "5.5", Quantity.Other)]
    [InlineData("count", "-5", Quantity.Count)]
    [InlineData("n", "-5.5", Quantity.Other)]
    [InlineData("Speed (mph)", "55", Quantity.Speed)]
    [InlineData("flow (veh/h)", "500", Quantity.HourlyFlow)]
    public void The_quantity_follows_from_the_name_and_the_values(string name, string value, Quantity expected) =>
        Assert.Equal(expected, Read($"time,{name} / 2024-03-04 00:00,{value} / 2024-03-04 01:00,6").Quantity);

    [Theory]
    [InlineData("hour_{0:00}")]
    [InlineData("{0:00}-{1:00}")]
    [InlineData("V{0:00}")]
    [InlineData("{1}")]
    public void A_row_for_each_day_is_recognised_under_any_usual_headings(string heading)
    {
        IEnumerable<int> hours = Enumerable.Range(0, 24);
        string Row(int site) => $"s{site},2024-03-04,{string.Join(',', hours.Select(hour => hour * site))}";

        TrafficData data = Read(
            $"site,date,{string.Join(',', hours.Select(hour => string.Format(null, heading, hour, hour + 1)))} / {Row(1)} / {Row(2)}"
        );

        Assert.Equal((24, 14, Counts.Start.AddHours(7)), (data.Steps, (int)data[1, 7], data.Times[7]));
    }

    [Fact]
    public void A_counter_that_changes_to_a_longer_step_is_reported()
    {
        Counts
            .Hourly(200, 1, "a")
            .WithReadings((_, step, value) => step > 100 && step % 3 > 0 ? double.NaN : value)
            .WriteCsv(Scratch["counts.csv"]);

        Assert.Contains("longer step", TrafficFiles.Read(Scratch["counts.csv"]).Warnings[0]);
    }

    [Fact]
    public void A_legacy_code_page_is_guessed_with_a_warning_or_named()
    {
        string path = Scratch.Write(
            "counts.csv",
            TextDecoding.Named("windows-1251")!.GetBytes("time,Мост\n2024-03-04 00:00,5\n2024-03-04 01:00,6\n")
        );

        Assert.Contains("ReadOptions.Encoding", TrafficFiles.Read(path).Warnings[0]);
        Assert.Equal(["Мост"], TrafficFiles.Read(path, new ReadOptions { Encoding = "windows-1251" }).Sensors);
    }
}
