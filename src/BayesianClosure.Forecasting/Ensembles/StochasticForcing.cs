using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace BayesianClosure.Forecasting;

/// <summary>The AR(1) forcing of a batch of members, each with its own random stream.</summary>
internal sealed class StochasticForcing(Rollout rollout, BatchNoise noise, FittedClosure fit)
{
    private readonly Rows<double> rows = new(3, rollout.Size);
    private readonly double[] normals = new double[rollout.Model.Shape.Variables];

    /// <summary>The forcing e, [variable, lane].</summary>
    public Span<double> Values => rows[0];

    /// <summary>Each lane's stream, or null for a lane that gets no kicks.</summary>
    public RandomStream?[] Streams { get; } = new RandomStream[rollout.Lanes];

    /// <summary>Adds the kick of the step that starts at a sample.</summary>
    public void Kick(int now)
    {
        Span<double> excitation = rows[1], shocks = rows[2];
        noise.Excitation(now, excitation);
        for (int lane = 0; lane < Streams.Length; lane++)
        {
            Lane.Write(CorrelatedNormals(Streams[lane]), lane, Streams.Length, shocks);
        }

        Simd.Run(rollout.Size, new KickLoop(rows, noise.Kick, fit.SpreadFactor));
    }

    /// <summary>Leaves what carries over into the next step.</summary>
    public void Decay() => TensorPrimitives.Multiply(Values, noise.Memory, Values);

    /// <summary>
    /// A standard normal for each variable, with the forcing's correlation. Valid until the next call.
    /// </summary>
    public ReadOnlySpan<double> CorrelatedNormals(RandomStream? random)
    {
        for (int i = 0; i < normals.Length; i++)
        {
            normals[i] = random?.NextNormal() ?? 0;
        }

        // From the last row up, so that each row reads only values that are still independent.
        for (int i = normals.Length - 1; i >= 0 && fit.ForcingFactor.Length > 0; i--)
        {
            double sum = 0;
            for (int j = 0; j <= i; j++)
            {
                sum += fit.ForcingFactor[i * normals.Length + j] * normals[j];
            }

            normals[i] = sum;
        }

        return normals;
    }

    private readonly ref struct KickLoop(Rows<double> rows, ReadOnlySpan<double> kicks, double factor) : IVectorLoop
    {
        private readonly ReadOnlySpan<double> kicks = kicks;

        [MethodImpl(Simd.Kernel)]
        public void Run<TVector>()
            where TVector : struct, IVector<TVector, double>
        {
            ReadOnlySpan<double> values = rows[0], excitations = rows[1], shocks = rows[2];
            for (int i = 0; i < values.Length; i += TVector.Width)
            {
                var u = TVector.Load(excitations.At(i));
                var amplitude =
                    (u + TVector.Sqrt(TVector.MultiplyAdd(u, u, TVector.Broadcast(1)))) * TVector.Load(kicks.At(i));
                var shock = TVector.Broadcast(factor) * TVector.Load(shocks.At(i));
                TVector.Store(TVector.MultiplyAdd(amplitude, shock, TVector.Load(values.At(i))), ref values.At(i));
            }
        }
    }
}
