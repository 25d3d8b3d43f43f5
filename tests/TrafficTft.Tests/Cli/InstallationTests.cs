using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

public class InstallationTests
{
    private static readonly string[] BriefFit = ["train", "counts.csv", "--horizon", "2", "--quick", "--out", "model.ttft"];

    [Fact]
    public void Without_libtorch_our_networks_train_and_the_others_say_what_is_missing()
    {
        Needs.Time();
        using var copy = new ToolCopy(file => !ToolCopy.IsLibtorch(file));
        Counts.Hourly().WriteCsv(copy.Tool.Scratch["counts.csv"]);

        copy.Run(BriefFit).Expect(0);
        copy.Run([.. BriefFit, "--model", "stid"]).Expect(0);
        string refusal = copy.Run([.. BriefFit, "--model", "gru"]).Expect(1).Error;

        Assert.Contains("This model needs libtorch", refusal);
        Assert.DoesNotContain("   at ", refusal);
        Assert.Equal("absent", StatesOf(copy.Run("doctor", "--json").Expect(0))["libtorch"]);
    }

    [Fact]
    public void Without_libtorch_the_thesis_reproduces()
    {
        Needs.Time();
        using var copy = new ToolCopy(file => !ToolCopy.IsLibtorch(file));
        copy.Tool.WithRealData();

        Assert.Contains("Table 1", copy.Run("reproduce", "--quick").Expect(0).Output);
    }

    [Fact]
    public void A_CUDA_build_that_lacks_a_library_falls_back_to_the_CPU_and_names_it()
    {
        Needs.Time();
        Assert.SkipUnless(NativeFolders.RuntimeIdentifier == "linux-x64", "Needs Linux on x64, which the CUDA build is for.");
        using var copy = new ToolCopy(_ => true);
        Counts.Hourly().WriteCsv(copy.Tool.Scratch["counts.csv"]);

        // libtorch.so only links the parts. Here it asks for one that is absent, as the CUDA package's does.
        string whole = Path.Combine(copy.NativeFolder, "libtorch.so");
        byte[] bytes = File.ReadAllBytes(whole);
        "libtorch_gpu.so"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("libtorch_cpu.so"u8)));
        File.WriteAllBytes(whole, bytes);
        File.WriteAllBytes(Path.Combine(copy.NativeFolder, "libtorch_cuda.so"), []);

        Assert.Matches("uses the CPU.*libtorch_gpu.so", copy.Run([.. BriefFit, "--model", "gru"]).Expect(0).Error);
        Assert.DoesNotContain("CUDA", copy.Run([.. BriefFit, "--model", "gru", "--device", "cpu"]).Expect(0).Error);
        Assert.Contains("libtorch_gpu.so", copy.Run([.. BriefFit, "--device", "cuda"]).Expect(2).Error);
        Assert.Equal("broken", StatesOf(copy.Run("doctor", "--json").Expect(1))["gpu"]);
    }

    [Fact]
    public void The_doctor_finds_a_wrong_data_folder_a_blocked_cache_and_a_kernel_that_is_gone()
    {
        using var tool = new Tool();
        tool.Variables["JUPYTER_DATA_DIR"] = tool.Scratch["jupyter"];
        Dictionary<string, string> sound = StatesOf(tool.Run("doctor", "--json").Expect(0));
        Assert.Equal(["absent", "absent", "ok"], [sound["kernel"], sound["data"], sound["downloads"]]);

        tool.Variables["TRAFFIC_TFT_DATA"] = tool.Scratch["nowhere"];
        tool.Variables["TRAFFIC_TFT_CACHE"] = Path.Combine(tool.Scratch.Write("file", ""), "cache");
        var spec = new JsonObject { ["argv"] = new JsonArray(tool.Scratch["gone"]) };
        tool.Scratch.Write("jupyter/kernels/.net-csharp/kernel.json", spec.ToJsonString());

        Dictionary<string, string> faulty = StatesOf(tool.Run("doctor", "--json").Expect(1));
        Assert.Equal(["broken", "broken", "broken"], [faulty["kernel"], faulty["data"], faulty["cache"]]);
    }

    [Fact]
    public void The_copied_script_registers_the_kernel_where_Jupyter_is_told_to_look()
    {
        Needs.Posix();
        Needs.Jupyter();
        using var tool = new Tool();
        tool.Variables["JUPYTER_DATA_DIR"] = tool.Scratch["jupyter"];
        tool.Run("notebook", "copy", "--out", "class").Expect(0);

        Command.Run("bash", [tool.Scratch["class/install-kernel.sh"]], tool.Variables).Expect(0);

        Assert.Contains("--http-local-only", tool.Read("jupyter/kernels/.net-csharp/kernel.json"));
        Assert.Contains(tool.Scratch["jupyter"], Command.Run("jupyter", ["kernelspec", "list"], tool.Variables).Output);
    }

    [Fact]
    public void A_browser_that_dies_has_its_reason_passed_on()
    {
        Needs.Time();
        Needs.Posix();
        using var tool = new Tool();
        string browser = tool.Scratch.Write("browser", "#!/bin/sh\necho 'FATAL: No usable sandbox!' >&2\necho trace >&2\n");
        Command.Run("chmod", ["+x", browser]).Expect(0);
        tool.Variables["TRAFFIC_TFT_BROWSER"] = browser;
        string notebook = Path.Combine(Folders.Checkout!, "notebooks", "thesis", "02-baseline.ipynb");

        string error = tool.Run("notebook", "run", notebook, "--quick", "--images", "--out", "pages").Expect(1).Error;

        Assert.Contains("FATAL: No usable sandbox!", error);
        Assert.Contains("TRAFFIC_TFT_BROWSER", error);
    }

    [Fact]
    public void The_check_of_a_device_passes_libtorch_on_the_CPU_and_fails_a_wrong_gradient()
    {
        Assert.All(DeviceCheck.All(onGpu: false), check => Assert.InRange(check.Difference, 0, 1e-4));

        Assert.Equal(0.2, DeviceCheck.Between("tft", (2, [3, 4]), (2, [3, 5])).Difference, 1e-6);
        Assert.False(DeviceCheck.Between("tft", (2, [3, 4]), (2.1, [3, 4])).Agrees);
        Assert.False(DeviceCheck.Between("tft", (2, [3, 4]), (2, [3, float.NaN])).Agrees);
    }

    private static Dictionary<string, string> StatesOf(Command doctor) =>
        JsonNode.Parse(doctor.Output)!["findings"]!
            .AsArray()
            .DistinctBy(finding => (string)finding!["topic"]!)
            .ToDictionary(finding => (string)finding!["topic"]!, finding => (string)finding!["state"]!);
}
