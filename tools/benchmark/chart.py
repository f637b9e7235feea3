"""The benchmark's ratios as a bar chart in SVG."""

from .report import Report, format_ratio

WIDTH = 720
ROW = 22
BARS_LEFT = 150
BARS_WIDTH = 500
COLORS = {"stencil": "#d9692b", "general": "#3b7dc4", "untuned": "#3f9b6b", "latency": "#8a6bbd",
          "first-use": "#b8a02a", "technique": "#b5527d", "extension": "#3a9ca6", "held-out": "#6b7a8f"}


def chart(report: Report) -> str:
    bars = [(result.scene, result.ratio) for result in report.results if result.ratio]
    unit = BARS_WIDTH / max([1.0, *(ratio for _, ratio in bars)])
    height = ROW * (len(bars) + 3)
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
             'font-family="sans-serif" font-size="13">',
             f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
             f'<text x="{BARS_LEFT}" y="{ROW}" font-weight="bold">Speed against the faster peer (dashed line)</text>']
    for row, (scene, ratio) in enumerate(bars, 2):
        y = ROW * row
        lines += [f'<text x="{BARS_LEFT - 8}" y="{y + 5}" text-anchor="end">{scene.name}</text>',
                  f'<rect x="{BARS_LEFT}" y="{y - 8}" width="{ratio * unit:.0f}" height="16" '
                  f'fill="{COLORS[scene.group]}"/>',
                  f'<text x="{BARS_LEFT + ratio * unit + 6:.0f}" y="{y + 5}">{format_ratio(ratio)}</text>']
    lines.append(f'<path d="M{BARS_LEFT + unit:.0f} {ROW + 10}V{height - ROW}" stroke="black" stroke-dasharray="3"/>')
    return "\n".join([*lines, "</svg>", ""])
