namespace TrafficTft.Tests;

/// <summary>Files that numpy, scipy and pandas write. Each holds <c>a</c>, which is three steps of two sensors.</summary>
public sealed class ArrayFileTests : ReadingTests
{
    private const string Frame =
        "import pandas as pd\nf = pd.DataFrame(a, columns=['0', '1'], index=pd.date_range('2024-03-04', periods=3, freq='5min'))\n";
    private static readonly ReadOptions Timed = new() { Start = Counts.Start, Step = TimeSpan.FromMinutes(5) };

    [Theory]
    [InlineData("numpy", "a.npy", "np.save(path, a)")]
    [InlineData("numpy", "a.npy", "np.save(path, np.asfortranarray(a.astype('>f4')))")]
    [InlineData("numpy", "a.npy", "np.save(path, a.astype('f2')[:, :, None])")]
    [InlineData("numpy", "a.npz", "np.savez(path, data=a.astype('u1'))")]
    [InlineData("numpy", "a.npz", "np.savez_compressed(path, data=a.astype('i2'), names=np.array(['x', 'y']))")]
    [InlineData("scipy", "a.mat", "import scipy.io; scipy.io.savemat(path, {'flow': a, 'note': 'text'})")]
    [InlineData("scipy", "a.mat", "import scipy.io; scipy.io.savemat(path, {'flow': a * 1.0}, do_compression=True)")]
    [InlineData("tables", "a.h5", "import tables\nwith tables.open_file(path, 'w') as f: f.create_array('/', 'data', a)")]
    public void An_array_is_steps_by_sensors(string module, string name, string script) =>
        Assert.Equal("0 5 6 4|1 7 9 8", Summary(TrafficFiles.Read(Saved(module, name, script), Timed)));

    [Theory]
    [InlineData("f.to_hdf(path, key='df')", "2024-03-04T00:10:00")]
    [InlineData("f.columns = [0, 1]; f[0] = f[0] * 1.0; f.to_hdf(path, key='speed', complevel=5)", "2024-03-04T00:10:00")]
    [InlineData("f.tz_localize('Europe/Berlin').to_hdf(path, key='df')", "2024-03-04T00:10:00+01:00")]
    public void A_pandas_frame_brings_its_times_and_names(string script, string last)
    {
        TrafficData data = TrafficFiles.Read(Saved("tables", "a.h5", Frame + script));

        Assert.Equal(("0 5 6 4|1 7 9 8", last), (Summary(data), data.Times.Format(2)));
    }

    [Fact]
    public void The_array_and_the_channel_are_asked_for()
    {
        string path = Saved("numpy", "a.npz", "np.savez(path, x=np.stack([a, 10 * a], 2), y=a)");
        string RefusalOf(ReadOptions options) => Assert.Throws<BadInputException>(() => TrafficFiles.Read(path, options)).Message;

        Assert.Contains("--array", RefusalOf(Timed));
        Assert.Contains("--channel", RefusalOf(Timed with { Array = "x" }));
        Assert.Contains("--start", RefusalOf(new() { Array = "y" }));
        Assert.Equal("0 50 60 40|1 70 90 80", Summary(TrafficFiles.Read(path, Timed with { Array = "x", Channel = 1 })));
    }

    [Theory]
    [InlineData("numpy", "a.npy", "np.save(path, a.astype(object))", "ickle")]
    [InlineData("numpy", "a.npy", "import pickle; open(path, 'wb').write(pickle.dumps(a))", "ickle")]
    [InlineData("tables", "a.h5", Frame + "f.astype(object).to_hdf(path, key='df')", "ickle")]
    [InlineData("tables", "a.h5", Frame + "f.to_hdf(path, key='df', format='table')", "format='fixed'")]
    [InlineData(
        "numpy",
        "a.npy",
        "np.lib.format.write_array_header_1_0(open(path, 'wb'), dict(descr='<f8', fortran_order=False, shape=(400000, 1000)))",
        "claims more"
    )]
    [InlineData(
        "tables",
        "a.h5",
        "import tables\nwith tables.open_file(path, 'w') as f: f.create_carray('/', 'data', tables.Float64Atom(), (400000, 1000))",
        "claims more"
    )]
    public void What_is_pickled_or_claims_too_much_is_refused(string module, string name, string script, string cause)
    {
        string path = Saved(module, name, script);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(cause, Assert.Throws<BadInputException>(() => TrafficFiles.Read(path, Timed)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50_000_000);
    }

    private string Saved(string module, string name, string script) =>
        WrittenBy(module, name, $"import numpy as np\na = np.array([[5, 7], [6, 9], [4, 8]])\n{script}");
}
