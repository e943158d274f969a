using System.Runtime.InteropServices;

namespace SparkMl.Tests;

public class IntegerKernelTests
{
    private const int Longest = 140;

    [Fact]
    public void Surveys_and_conversions_equal_plain_loops_at_every_length()
    {
        var random = new Random(1);
        for (int length = 0; length <= Longest; length++)
        {
            int[] values = [.. Enumerable.Range(0, length).Select(_ => random.Next(int.MinValue, int.MaxValue) >> random.Next(32))];
            int[] small = Array.ConvertAll(values, value => value & 255);
            long[] bits = Array.ConvertAll(values, value => ~(1L << value) & ~(1L << (length % 64)));
            var bytes = new byte[length + 1];
            var floats = new float[length + 1];
            Integers.ToBytes(small, bytes);
            Integers.ToFloats(values, floats);

            Integers.Extremes(values).Should().Be((values.Append(0).Min(), values.Append(0).Max()));
            Integers.CommonAndSeenBits(bits).Should().Be((bits.Aggregate(-1L, (a, b) => a & b), bits.Aggregate(0L, (a, b) => a | b)));
            bytes.Should().Equal(small.Append(0).Select(value => (byte)value));
            floats.Should().Equal(values.Append(0).Select(value => (float)value));
        }
    }

    [Theory]
    [InlineData(int.MaxValue, true)]
    [InlineData(int.MinValue, true)]
    [InlineData(int.MaxValue + 1L, false)]
    [InlineData(int.MinValue - 1L, false)]
    [InlineData(long.MaxValue, false)]
    [InlineData(long.MinValue, false)]
    public void Narrowing_finds_a_value_that_does_not_fit_in_any_place(long value, bool fits)
    {
        var narrow = new int[37];
        for (int place = 0; place < narrow.Length; place++)
        {
            long[] values = [.. Enumerable.Range(0, narrow.Length).Select(at => at == place ? value : at - 20)];

            Integers.TryNarrow(values, narrow).Should().Be(fits);
            narrow.Should().Equal(values.Select(each => (int)each));
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Pairs_of_bytes_add_up_in_shorts_that_wrap_round(SimdWidth width)
    {
        var random = new Random(2);
        byte[] left = [.. Enumerable.Range(0, 1024).Select(_ => (byte)random.Next(256))];
        sbyte[] right = [.. left.Select(_ => (sbyte)random.Next(-63, 64))];
        short[] sums = [.. Enumerable.Range(0, left.Length / 2).Select(_ => (short)random.Next())];
        short[] expected =
            [.. sums.Select((sum, i) => (short)(sum + (left[2 * i] * right[2 * i]) + (left[(2 * i) + 1] * right[(2 * i) + 1])))];

        var kernel = new AddPairs(left, right, sums);
        Simd.Run<AddPairs, float>(width, ref kernel);

        sums.Should().Equal(expected);
    }

    private sealed unsafe class AddPairs(byte[] left, sbyte[] right, short[] sums) : IKernel<float>
    {
        public void Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, float>
        {
            fixed (float* a = MemoryMarshal.Cast<byte, float>(left.AsSpan()), b = MemoryMarshal.Cast<sbyte, float>(right.AsSpan()))
            fixed (float* totals = MemoryMarshal.Cast<short, float>(sums.AsSpan()))
            {
                for (int at = 0; at < sums.Length / 2; at += TLanes.Count)
                {
                    BytePairs.AddTo<TLanes, float>(TLanes.Load(totals + at), TLanes.Load(a + at), TLanes.Load(b + at)).Store(totals + at);
                }
            }
        }
    }
}
