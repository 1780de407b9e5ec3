using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;

namespace BayesianClosure.Reporting;

/// <summary>Makes SVG elements, and makes OxyPlot's fit to share a document.</summary>
internal static partial class Svg
{
    public const string Font = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

    public static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    public static XElement Element(string name, params (string Name, object? Value)[] attributes) => new(
        Namespace + name,
        attributes.Where(each => each.Value is not null).Select(each => new XAttribute(each.Name, each.Value!)));

    public static XElement Text(string text, double x, double y, int size, bool bold = false)
    {
        XElement element = Element(
            "text",
            ("x", x),
            ("y", y),
            ("font-size", size),
            ("font-weight", bold ? 600 : null),
            ("fill", "currentColor"));
        element.Value = Words.Printable(text);
        return element;
    }

    /// <summary>A legend's sample of an ink, 24 wide and 12 high, with its corner at the given point.</summary>
    public static XElement Swatch(Ink ink, double x, double y) => Element(
        "path",
        ("d", Invariant($"M{x} {y + 6}h24")),
        ("stroke", ink.Colour),
        ("stroke-width", ink.Width > 0 ? ink.Width : 12),
        ("stroke-opacity", ink.Opacity),
        ("stroke-dasharray", ink.Dashes?.Aggregate("", (text, dash) => Invariant($"{text} {dash * ink.Width:0.#}"))));

    public static XElement Export(PlotModel plot, string id, int width, int height)
    {
        // The workaround positions text without dominant-baseline, which some renderers ignore.
        var exporter = new SvgExporter
        {
            Width = width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        };
        var drawn = XElement.Parse(exporter.ExportToString(plot));

        // It shifts turned text the wrong way, onto the tick labels.
        foreach (XElement text in drawn.Descendants(Namespace + "text"))
        {
            bool isTurned = text.Attribute("transform")?.Value.Contains("rotate", StringComparison.Ordinal) ?? false;
            text.SetAttributeValue("dy", isTurned ? -6 : null);
        }

        drawn.Descendants().Attributes().Where(each => each.Name.LocalName is "font-family" or "font-weight").Remove();
        foreach (XAttribute attribute in drawn.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" or "clip-path" => attribute.Value.Replace("clipPath", id + "-", StringComparison.Ordinal),
                "points" or "cx" or "cy" or "transform" => SpareDigits().Replace(attribute.Value, ""),
                "fill" when attribute.Parent!.Name.LocalName == "text" => "currentColor",
                _ => attribute.Value,
            };
        }

        XElement svg =
            Element("svg", ("viewBox", Invariant($"0 0 {width} {height}")), ("width", width), ("height", height));
        svg.Add(drawn.Elements());
        return svg;
    }

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDigits();
}
