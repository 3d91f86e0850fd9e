"""The look of figures: one colour and marker per solver, from colour-blind-safe palettes.

Importing this module does not load matplotlib, which a report without figures does not need.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any
from zlib import crc32

from conebench.errors import UsageError

# Okabe and Ito's palette, then the dark tones of Tol's muted scheme, with a darker teal.
COLORS = {
    "blue": "#0072B2",
    "vermillion": "#D55E00",
    "green": "#009E73",
    "orange": "#E69F00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "black": "#000000",
    "indigo": "#332288",
    "wine": "#882255",
    "olive": "#999933",
    "teal": "#00585E",
    "grey": "#888888",
}
DASHES = ("-", "--", ":", "-.")
"""The lines of the solvers that share a colour."""
_MARKERS = "osD^vPX<>ph"

SOME_FAILED, ALL_FAILED = "some trials failed", "no trial counts"
WORSE, BETTER = "worse", "better"
_RING = {"markersize": 11, "markerfacecolor": "none", "markeredgewidth": 1.3}
KEYS: dict[str, dict[str, Any]] = {
    SOME_FAILED: {"marker": "o", "markerfacecolor": "white", "color": "dimgrey"},
    ALL_FAILED: {"marker": "x", "color": "dimgrey"},
    WORSE: {"marker": "o", "color": "#B03A00", **_RING},
    BETTER: {"marker": "s", "color": "#00684B", **_RING},
}
"""The entries of a legend that stand for no solver."""

DPI = 200
RC: dict[str, Any] = {
    # Labels stay text, whatever the user's matplotlibrc says.
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.titlesize": "medium",
    "figure.labelsize": "medium",
    "figure.dpi": DPI,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E5E5E5",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "savefig.dpi": DPI,
    "pdf.compression": 9,
    "pdf.fonttype": 42,  # TrueType: publishers refuse Type 3
    "pdf.use14corefonts": False,
}


def color_of(name: str) -> str:
    """Return the code of a colour of the palette or of matplotlib."""
    from matplotlib.colors import is_color_like, to_hex

    if name not in COLORS and not is_color_like(name):
        raise UsageError(f"{name!r} is not a colour: use {', '.join(COLORS)} or '#RRGGBB'")
    return to_hex(COLORS.get(name, name))


def solver_styles(solvers: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """Give each solver a colour and a marker, such that no two have both in common.

    A solver keeps what its config asks for, or else what its name suggests, unless that is taken.
    """
    styles: dict[str, tuple[str, str]] = {}
    for name in sorted(solvers, key=lambda name: not solvers[name].get("color")):
        color, marker = solvers[name].get("color"), solvers[name].get("marker")
        colors = _candidates(
            color and color_of(color), list(map(color_of, COLORS)), name, styles, 0
        )
        markers = _candidates(marker and _marker(marker), list(_MARKERS), name, styles, 1)
        free = (pair for pair in product(colors, markers) if pair not in styles.values())
        styles[name] = next(free, (colors[0], markers[0]))
    return {name: {"color": color, "marker": marker} for name, (color, marker) in styles.items()}


def _candidates(
    wish: str | None, choices: list[str], name: str, styles: Mapping[str, Any], part: int
) -> list[str]:
    """Order the choices: the wish, then those that fewest solvers have."""
    first, taken = crc32(name.encode()) % len(choices), [style[part] for style in styles.values()]
    return [*filter(None, [wish]), *sorted(choices[first:] + choices[:first], key=taken.count)]


def _marker(name: str) -> str:
    from matplotlib.markers import MarkerStyle

    try:
        MarkerStyle(name)
    except ValueError:
        raise UsageError(f"{name!r} is not a marker: use one of {' '.join(_MARKERS)}") from None
    return name
