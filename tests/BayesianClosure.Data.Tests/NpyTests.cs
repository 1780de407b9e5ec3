using System.IO.Compression;
using System.Text;
using BayesianClosure.Npy;
using static BayesianClosure.Data.Tests.Files;

namespace BayesianClosure.Data.Tests;

public sealed class NpyTests
{
    private static readonly double[] Counts = [.. Enumerable.Range(-5, 24).Select(count => (double)count)];

    [Theory]
    [InlineData("f8.npy")]
    [InlineData("f4_big.npy")]
    [InlineData("f2.npy")]
    [InlineData("i1.npy")]
    [InlineData("i2_big.npy")]
    [InlineData("i4.npy")]
    [InlineData("i8_big.npy")]
    [InlineData("fortran.npy")]
    [InlineData("version3.npy")]
    public void Every_type_and_order_that_NumPy_writes_gives_the_same_series(string name)
    {
        IReadOnlyList<Trajectory> series = TrajectoryFile.ReadAll(Fixture(name), new() { Step = 0.5 });

        series.Should().HaveCount(2);
        series[1].ShouldEqual(new(Counts.AsSpan(12), 3, new TimeAxis(0, 0.5)));
    }

    [Fact]
    public void One_axis_is_one_variable() => TrajectoryFile.Read(Fixture("u2.npy")).ShouldHold(0, 40000, 65535);

    [Fact]
    public void We_write_the_bytes_that_NumPy_writes()
    {
        using var stream = new MemoryStream();
        NpyArray.Write(stream, [2, 4, 3], Counts);

        stream.ToArray().Should().Equal(File.ReadAllBytes(Fixture("f8.npy")));
    }

    [Fact]
    public void An_array_is_read_from_a_stream_that_cannot_seek()
    {
        using var packed = new MemoryStream();
        using (var packer = new DeflateStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            packer.Write(File.ReadAllBytes(Fixture("fortran.npy")));
        }

        packed.Position = 0;
        using var unpacker = new DeflateStream(packed, CompressionMode.Decompress);

        NpyArray.Read(unpacker, new FileInfo(Fixture("fortran.npy")).Length).Values.Should().Equal(Counts);
    }

    [Fact]
    public void Variables_are_chosen_and_a_marker_is_missing()
    {
        var options = new ReadOptions { Variables = ["x3", "x1"], MissingValue = "-2" };

        Trajectory first = TrajectoryFile.ReadAll(Fixture("i4.npy"), options)[0];

        first.Names.Should().Equal("x3", "x1");
        first.ShouldHold(-3, -5, 0, double.NaN, 3, 1, 6, 4);
    }

    [Theory]
    [InlineData("complex.npy", "*complex.npy*'<c16'*float64*")]
    [InlineData("records.npy", "*named fields*")]
    [InlineData("f8.npy", "*2 series*ReadAll*")]
    public void What_is_not_one_record_of_numbers_is_refused(string name, string message) =>
        ShouldBeRefused(() => TrajectoryFile.Read(Fixture(name)), message);

    [Fact]
    public void Without_a_fallback_the_step_must_be_given() =>
        ShouldBeRefused(() => TrajectoryFile.Read(Fixture("u2.npy"), new() { FallbackStep = null }), "*no times*--dt*");

    [Theory]
    [InlineData("(200000000,)")]
    [InlineData("(65536, 65536, 65536, 65536)")]
    [InlineData("(99999999999999999999, 2)")]
    public void A_header_that_claims_too_much_is_refused_before_allocation(string shape)
    {
        string text = $"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}\n";
        byte[] bytes = [0x93, .. "NUMPY"u8, 1, 0, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text)];
        long before = GC.GetAllocatedBytesForCurrentThread();

        ShouldBeRefused(() => Read(bytes, FileFormat.Npy), "*header claims*");

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(10_000_000);
    }
}
