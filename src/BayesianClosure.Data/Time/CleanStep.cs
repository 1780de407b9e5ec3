using System.Globalization;

namespace BayesianClosure.Data;

/// <summary>Finds the simplest start and step that give a file's times, allowing for how they were rounded.</summary>
/// <param name="times">Two or more increasing times.</param>
/// <param name="positions">The number of steps from the first time to each.</param>
internal sealed class CleanStep(double[] times, int[] positions)
{
    /// <summary>The share of a step by which a clock may waver.</summary>
    private const double Jitter = 1e-3;

    private readonly double estimate = (times[^1] - times[0]) / positions[^1];
    private readonly double largest = Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));

    /// <summary>The start and step, or null if the times are uneven.</summary>
    public (double Start, double Step)? Find()
    {
        // A sum of steps gathers up to one rounding error a step.
        double unit = Math.BitIncrement(largest) - largest;
        double noise = Math.Min((positions[^1] + 4) * unit, Jitter * estimate);
        if (First(Candidates(9), step => Residuals(step).All(residual => Math.Abs(residual) <= noise)) is double simple)
        {
            return (times[0], simple);
        }

        // A few float32 times can be exact multiples of 0.00999999977, and still mean 0.01.
        float largestSingle = (float)largest;
        bool isSingle = times.All(time => (float)time == time || NumberText.FromSingle(time) == time);
        double singleUnit = isSingle ? MathF.BitIncrement(largestSingle) - largestSingle : 0;
        IEnumerable<double> exactSteps = isSingle ? [] : [times[1] - times[0], .. Candidates(17)];
        if (First(exactSteps, step => Residuals(step).All(residual => residual == 0)) is double exact)
        {
            return (times[0], exact);
        }

        double resolution = Math.Max(Math.Max(PrintedResolution(), singleUnit), 8 * unit);
        double? rounded = resolution <= estimate / 8 ? First(Candidates(17), step => RoundsTo(step, resolution)) : null;
        rounded ??= Wavering(resolution, singleUnit);
        return rounded is double found ? (Start(found, resolution, isSingle), found) : null;
    }

    private static double? First(IEnumerable<double> steps, Func<double, bool> fits) =>
        steps.Where(step => step > 0 && double.IsFinite(step) && fits(step)).Cast<double?>().FirstOrDefault();

    /// <summary>Steps near the estimate, from the simplest on.</summary>
    private IEnumerable<double> Candidates(int mostDigits)
    {
        for (int digits = 1; digits <= mostDigits; digits++)
        {
            yield return NumberText.Round(estimate, digits);
            if (digits == 2)
            {
                yield return 1 / Math.Round(1 / estimate);
                yield return Math.Round(estimate * 24) / 24;
            }
        }
    }

    private IEnumerable<double> Residuals(double step) =>
        times.Select((time, row) => time - (times[0] + positions[row] * step));

    private bool RoundsTo(double step, double resolution)
    {
        double least = 0, most = 0;
        foreach (double residual in Residuals(step))
        {
            (least, most) = (Math.Min(least, residual), Math.Max(most, residual));

            // Ties round either way, but only about a first time that was not itself rounded.
            if (most - least > 0.999 * resolution && Math.Max(most, -least) > 0.501 * resolution)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The step of times whose every interval is nearly right, though their errors may add up.</summary>
    private double? Wavering(double resolution, double singleUnit)
    {
        double tolerance = Math.Max(Jitter * estimate, resolution <= estimate / 50 ? 1.01 * resolution : 0);
        double doubt = Math.Max(2 * tolerance / positions[^1], Math.Min(singleUnit, tolerance));
        return First(Candidates(17), step => Math.Abs(step - estimate) <= doubt && Enumerable.Range(1, times.Length - 1)
            .All(row => Math.Abs(Excess(row, step)) <= tolerance));

        double Excess(int row, double step) =>
            times[row] - times[row - 1] - (positions[row] - positions[row - 1]) * step;
    }

    private double Start(double step, double resolution, bool isSingle)
    {
        double first = isSingle ? NumberText.FromSingle(times[0]) : times[0];
        double onGrid = NumberText.Round(Math.Round(first / step) * step, 15);
        return Math.Abs(onGrid - first) <= 0.501 * resolution ? onGrid : first;
    }

    /// <summary>
    /// The place of the last digit printed, for fixed decimals or significant digits. Whole times are exact.
    /// </summary>
    private double PrintedResolution()
    {
        int decimals = 0, digits = 0;
        foreach (double time in times.Where(time => time != 0))
        {
            string[] parts = Math.Abs(time).ToString("E14", CultureInfo.InvariantCulture).Split('E');
            int significant = parts[0].TrimEnd('0').Length - 1;
            digits = Math.Max(digits, significant);
            decimals = Math.Max(decimals, significant - 1 - int.Parse(parts[1], CultureInfo.InvariantCulture));
        }

        return decimals == 0 ? 0 : Math.Pow(10, Math.Max(-decimals, Math.Floor(Math.Log10(largest)) + 1 - digits));
    }
}
