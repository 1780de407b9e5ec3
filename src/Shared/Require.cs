using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace BayesianClosure;

/// <summary>Checks of a caller's input, whose errors name the value found and the value needed.</summary>
internal static class Require
{
    public static void That(
        [DoesNotReturnIf(false)] bool condition,
        [InterpolatedStringHandlerArgument(nameof(condition))] ref Message message)
    {
        if (!condition)
        {
            throw new ArgumentException(message.Finish());
        }
    }

    public static void That([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }

    public static void Positive(double value, string what) =>
        That(value > 0 && double.IsFinite(value), $"{what} is {value}, but must be a finite number above 0.");

    public static void Finite(double value, string what) =>
        That(double.IsFinite(value), $"{what} is {value}, but must be a finite number.");

    public static void AtLeast(double value, double least, string what) =>
        That(value >= least && double.IsFinite(value), $"{what} is {value}, but must be at least {least}.");

    public static void Between(double value, double least, double most, string what) =>
        That(value >= least && value <= most, $"{what} is {value}, but must lie between {least} and {most}.");

    /// <summary>
    /// Builds the message only when the check fails, so that a check in a hot loop allocates nothing.
    /// </summary>
    [InterpolatedStringHandler]
    internal ref struct Message
    {
        private DefaultInterpolatedStringHandler text;

        public Message(int literalLength, int formattedCount, bool condition, out bool isNeeded)
        {
            isNeeded = !condition;
            text = isNeeded ? new(literalLength, formattedCount, CultureInfo.InvariantCulture) : default;
        }

        public void AppendLiteral(string value) => text.AppendLiteral(value);

        public void AppendFormatted<T>(T value, string? format = null) => text.AppendFormatted(value, format);

        public string Finish() => text.ToStringAndClear();
    }
}
