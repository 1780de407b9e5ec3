using System.Runtime.InteropServices;

namespace BayesianClosure.Inference;

/// <summary>
/// Copies an object's fields to or from bytes. The object lists its fields once, for both directions, so saving and
/// loading cannot drift apart. The list must not depend on the fields' values.
/// </summary>
internal sealed class StateExchange
{
    private readonly Action<StateExchange> listFields;
    private Mode mode = Mode.Measure;
    private int offset;

    public StateExchange(Action<StateExchange> listFields)
    {
        this.listFields = listFields;
        listFields(this);
        Bytes = new byte[offset];
    }

    private enum Mode
    {
        Measure,
        Save,
        Load,
    }

    public byte[] Bytes { get; } = [];

    /// <summary>Fills <see cref="Bytes"/> from the fields.</summary>
    public void Save() => Run(Mode.Save);

    /// <summary>Fills the fields from <see cref="Bytes"/>.</summary>
    public void Load() => Run(Mode.Load);

    public void Value<T>(ref T value)
        where T : unmanaged => Copy(MemoryMarshal.AsBytes(new Span<T>(ref value)));

    public void Values(Span<double> values) => Copy(MemoryMarshal.AsBytes(values));

    private void Run(Mode direction)
    {
        (mode, offset) = (direction, 0);
        listFields(this);
    }

    private void Copy(Span<byte> field)
    {
        if (mode == Mode.Save)
        {
            field.CopyTo(Bytes.AsSpan(offset));
        }
        else if (mode == Mode.Load)
        {
            Bytes.AsSpan(offset, field.Length).CopyTo(field);
        }

        offset = checked(offset + field.Length);
    }
}
