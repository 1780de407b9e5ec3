namespace BayesianClosure.Surrogates.Torch;

/// <summary>
/// Sums that are safe on several threads. TorchSharp's operators wrap each number in a temporary Scalar, which a
/// collection that another thread starts can free while libtorch is still reading it. These hold theirs to the end.
/// </summary>
internal static class HeldScalars
{
    private static readonly Scalar One = 1;

    public static Tensor Plus(this Tensor left, Tensor right) => left.add(right, One);

    public static Tensor Plus(this Tensor left, Tensor right, double factor)
    {
        using Scalar held = factor;
        return left.add(right, held);
    }

    public static Tensor Plus(this Tensor left, double right)
    {
        using Scalar held = right;
        return left.add(held, One);
    }

    public static Tensor Minus(this Tensor left, Tensor right) => left.Plus(right, factor: -1);

    public static Tensor PlusProduct(this Tensor sum, Tensor left, Tensor right) => sum.addcmul(left, right, One);
}
