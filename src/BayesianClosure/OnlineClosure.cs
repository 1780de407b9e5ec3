using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using BayesianClosure.Dynamics.Vectors;

namespace BayesianClosure;

/// <summary>
/// One ensemble member inside a host model's own time loop. It keeps its history and its forcing, and allocates
/// nothing in a step. One thread at a time may use it, and separate members may run on separate threads.
/// </summary>
public sealed class OnlineClosure : IDisposable
{
    private const ulong StateVersion = 1;
    private const int HeaderWords = 4 + RandomStream.StateLength;

    private readonly FittedClosure fit;
    private readonly ClosedModel model;
    private readonly Rollout rollout;
    private readonly BatchNoise noise;
    private readonly StochasticForcing forcing;
    private readonly RandomStream random = new(0);
    private readonly double[] parameters;
    private readonly int capacity;
    private long seed, steps;
    private double startTime;

    internal OnlineClosure(FittedClosure fit, long seed, double startTime)
    {
        Require.Finite(startTime, "The start time");
        (this.fit, model, this.startTime) = (fit, fit.Model, startTime);
        rollout = new(model, lanes: 1, tapedSteps: 0);
        noise = new(rollout);
        forcing = new(rollout, noise, fit);
        parameters = new double[model.ParameterCount];
        capacity = rollout.States.All.Length / rollout.Size;
        Become(seed);
        random.Restart(seed, (long)RandomUse.Forcing);
        if (model.Scheme == Scheme.HeldClosure)
        {
            // What a forcing that had always been running would carry over into the first step.
            forcing.Streams[0] = random;
            ReadOnlySpan<double> normals = forcing.CorrelatedNormals(random);
            for (int k = 0; k < normals.Length; k++)
            {
                forcing.Values[k] =
                    fit.SpreadFactor * noise.Memory[k] * model.Noise.ForcingSpread(parameters, k) * normals[k];
            }
        }
    }

    /// <summary>This member's draw of the physical parameters, for the host's physics to use.</summary>
    public IReadOnlyList<double> PhysicalParameters { get; private set; } = [];

    /// <summary>
    /// Records the state, and writes the closure plus its forcing. Call it once for each step of
    /// <see cref="ClosureModel.Step"/>, and add the result to the resolved tendency throughout that step. Lags from
    /// before the first call repeat the first state, so pass any known history through it first.
    /// </summary>
    /// <param name="state">The variables, in the model's order.</param>
    /// <param name="tendency">Is overwritten.</param>
    /// <param name="inputs">The known inputs now, if the model has any.</param>
    public void Advance(ReadOnlySpan<double> state, Span<double> tendency, ReadOnlySpan<double> inputs = default)
    {
        Require.That(
            state.Length == rollout.Size && tendency.Length == rollout.Size
                && inputs.Length == model.Scaling.Inputs.Length,
            $"The state, tendency and inputs have {state.Length}, {tendency.Length} and {inputs.Length} values, but "
            + $"the model needs {rollout.Size}, {rollout.Size} and {model.Scaling.Inputs.Length}.");
        Require.That(
            TensorPrimitives.IsFiniteAll(state) && (inputs.IsEmpty || TensorPrimitives.IsFiniteAll(inputs)),
            $"The state or an input is not finite at step {steps}. The host model has blown up, or a value is "
            + $"missing.");
        int now = capacity + (int)(steps % capacity);
        for (int sample = steps == 0 ? 1 : now; sample <= now; sample++)
        {
            state.CopyTo(rollout.States[sample]);
        }

        rollout.Physics.SetStartTime(0, startTime + (steps++ - now) * model.Step);
        rollout.SetInputs(now, 0, inputs);
        rollout.Closure.Evaluate(0, now, rollout.States[now], tendency);
        if (model.Scheme == Scheme.HeldClosure)
        {
            forcing.Kick(now);
            Simd.AddTo(forcing.Values, tendency);
            forcing.Decay();
        }
    }

    /// <summary>Returns all that a restart needs. Its length is the same at every step.</summary>
    public byte[] SaveState()
    {
        Span<ulong> header =
            [StateVersion, (ulong)seed, (ulong)steps, BitConverter.DoubleToUInt64Bits(startTime), 0, 0, 0, 0];
        random.Save(header[4..]);
        byte[] body =
        [
            .. MemoryMarshal.AsBytes(header),
            .. MemoryMarshal.AsBytes(rollout.States.All),
            .. MemoryMarshal.AsBytes(forcing.Values),
        ];
        return [.. body, .. Seal(body)];
    }

    /// <summary>Makes this the member that saved <paramref name="state"/>, which then continues bit for bit.</summary>
    /// <exception cref="InvalidDataException">
    /// The state is damaged, or from another model. This member is unchanged.
    /// </exception>
    public void RestoreState(ReadOnlySpan<byte> state)
    {
        int length = sizeof(double) * (HeaderWords + rollout.States.All.Length + rollout.Size);
        if (state.Length != length + SHA256.HashSizeInBytes || !state[length..].SequenceEqual(Seal(state[..length]))
            || MemoryMarshal.Read<ulong>(state) != StateVersion)
        {
            throw new InvalidDataException(
                "The saved state is damaged, or belongs to another model or a newer version. Restore it into a member "
                + "of the model that saved it.");
        }

        ReadOnlySpan<ulong> header = MemoryMarshal.Cast<byte, ulong>(state)[..HeaderWords];
        ReadOnlySpan<double> values = MemoryMarshal.Cast<byte, double>(state[..length])[HeaderWords..];
        Become((long)header[1]);
        (steps, startTime) = ((long)header[2], BitConverter.UInt64BitsToDouble(header[3]));
        random.Restore(header[4..]);
        values[..^rollout.Size].CopyTo(rollout.States.All);
        values[^rollout.Size..].CopyTo(forcing.Values);
    }

    /// <summary>Frees what the closure's evaluator holds. The built-in closures hold only managed memory.</summary>
    public void Dispose() => rollout.Dispose();

    private void Become(long memberSeed)
    {
        seed = memberSeed;
        fit.Fill(seed, member: 0, parameters);
        rollout.SetParameters(parameters);
        PhysicalParameters = model.PhysicalValues(parameters);
        if (model.Scheme == Scheme.HeldClosure)
        {
            noise.SetParameters(parameters);
        }
    }

    /// <summary>A checksum that also covers the most probable parameters, so another model's state fails it.</summary>
    private byte[] Seal(ReadOnlySpan<byte> body)
    {
        double[] mostProbable = new double[model.ParameterCount];
        fit.Draws.FillMostProbable(mostProbable);
        return SHA256.HashData([.. body, .. MemoryMarshal.AsBytes(mostProbable.AsSpan())]);
    }
}
