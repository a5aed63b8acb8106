"""Keeps a line's colour legible, whatever its publisher chose. Colours are `#rrggbb`."""

_LIGHT = 0.2
"""The luminance above which black text stands out better than white."""
_FAINT = 0.35


def is_light(color: str) -> bool:
    return _luminance(color) > _LIGHT


def on_paper(color: str) -> str:
    """Darkened until a thin line shows on white."""
    while _luminance(color) > _FAINT:
        color = "#" + bytes(part * 9 // 10 for part in bytes.fromhex(color[1:])).hex()
    return color


def _luminance(color: str) -> float:
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(color[1:]))
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
