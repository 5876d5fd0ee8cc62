"""Draws proven gaps beside VSDP's, as SVG."""

import math
from html import escape

OURS, THEIRS = "#1b6ca8", "#d1611f"
STEP, LEFT, TOP, DECADE = 12, 60, 50, 17
LOWEST, HIGHEST = -16, 0  # powers of ten; a missing bound is drawn above them


def _height(gap: float) -> float:
    if math.isinf(gap):
        return TOP
    power = min(max(math.log10(gap) if gap > 0 else LOWEST, LOWEST), HIGHEST)
    return TOP + DECADE * (HIGHEST - power + 1.5)


def _label(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y:.0f}" {style}>{escape(text)}</text>'


def draw(gaps: dict[str, tuple[float, float]], title: str) -> str:
    """Take each problem's name to our gap and VSDP's."""
    width, bottom = max(LEFT + STEP * len(gaps) + 20, 640), _height(0)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 80:.0f}" '
        'font-family="sans-serif" font-size="10"><rect width="100%" height="100%" fill="white"/>',
        _label(LEFT, 22, title, 'font-size="14"'),
        _label(width - 170, 22, "● Vericone", f'font-size="13" fill="{OURS}"'),
        _label(width - 80, 22, "○ VSDP", f'font-size="13" fill="{THEIRS}"'),
    ]
    ticks = {f"1e{power}": 10.0**power for power in range(LOWEST, HIGHEST + 1, 2)}
    for text, gap in (ticks | {"infinite": math.inf}).items():
        y = _height(gap)
        parts.append(f'<path d="M{LEFT - 6} {y:.0f}H{width - 20}" stroke="#ddd"/>')
        parts.append(_label(LEFT - 10, y + 3, text, 'text-anchor="end"'))
    for k, (name, (ours, theirs)) in enumerate(
        sorted(gaps.items(), key=lambda item: item[1][::-1])
    ):
        x, own, other = LEFT + STEP * k, _height(ours), _height(theirs)
        parts += [
            f'<path d="M{x} {own:.0f}V{other:.0f}" stroke="#bbb"/>',
            f'<circle cx="{x}" cy="{other:.0f}" r="4" fill="white" stroke="{THEIRS}"/>',
            f'<circle cx="{x}" cy="{own:.0f}" r="2.8" fill="{OURS}"/>',
            _label(-bottom - 10, x + 3, name, 'transform="rotate(-90)" text-anchor="end"'),
        ]
    return "\n".join([*parts, "</svg>\n"])
