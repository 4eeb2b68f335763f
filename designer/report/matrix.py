"""The picture of H, with the columns of one codeword highlighted."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from designer.report.drawing import ELL, FAINT, GREY, INK, Plot, row_colour
from search_core.code import Array, Code, Word

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH = 7.2
_MOST_SHAPES = 4000
"""More entries than this become an image, so that the size of a page has a limit."""
_MOST_PIXELS = 900
_MOST_BLOCK_LINES = 80


def matrix_plot(code: Code, word: Word | None) -> Plot:
    """H in grey. The ones under a word have their block row's colour, and the word lies below."""
    height = min(max(0.93 * _WIDTH * code.m / code.n, 1.2), 6.4)
    return Plot(partial(_draw, code, word, height), (_WIDTH, height + (0.65 if word else 0.35)))


def _draw(code: Code, word: Word | None, height: float, figure: Figure) -> None:
    if word:
        axes, strip = figure.subplots(2, sharex=True, height_ratios=[height, 0.16])
    else:
        axes = figure.subplots()
    rows, columns = code.ones()
    if len(rows) <= _MOST_SHAPES and max(code.m, code.n) <= 400:
        _squares(axes, rows, columns, "#b4bdca" if word else GREY, 1, 1)
    else:
        _image(axes, code, rows, columns)
    if word:
        support = np.array([l * code.P + t for l, t in word])
        # In a long code an entry is far below a pixel, so the word's are drawn larger than life.
        wide, tall = max(1, code.n / 170), max(1, code.m / 170 * _WIDTH / height)
        lit = np.isin(columns, support)
        rows, columns = rows[lit], columns[lit]
        many = len(rows) > _MOST_SHAPES
        if code.n <= 1500 and len(word) <= 200:
            axes.vlines(support + 0.5, 0, code.m, color="#eef1f6", linewidth=2, zorder=0)
        colours = np.array([row_colour(j, code.J) for j in range(code.J)])[rows // code.P]
        for colour in np.unique(colours):
            chosen = colours == colour
            _squares(axes, rows[chosen], columns[chosen], str(colour), wide, tall, many)
        _squares(strip, np.zeros_like(support), support, INK, max(0.8, wide / 2), 1, many)
        strip.set(ylim=(0, 1), yticks=[0.5], yticklabels=["word"])
        strip.tick_params(length=0, labelbottom=False)
        strip.spines[:].set_visible(True)
    _frame(axes, code)


def _squares(
    axes: Axes,
    rows: Array,
    columns: Array,
    colour: str,
    wide: float,
    tall: float,
    as_image: bool = False,
) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (wide / 2, tall / 2)
    centres = np.column_stack([columns, rows]) + 0.5
    if as_image:  # Squares that all but coincide are drawn once.
        centres = centres[np.unique(centres // (wide / 4, tall / 4), axis=0, return_index=True)[1]]
    path = Path.make_compound_path_from_polys(centres[:, None] + corners)
    axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0, zorder=2, rasterized=as_image))


def _image(axes: Axes, code: Code, rows: Array, columns: Array) -> None:
    """Where several entries share a pixel, its shade says how many of them are ones."""
    height, width = min(code.m, _MOST_PIXELS * 2 // 3), min(code.n, _MOST_PIXELS)
    if code.m < code.n:
        height = min(height, max(100, width * code.m // code.n))
    pixels = rows * height // code.m * width + columns * width // code.n
    ones = np.bincount(pixels, minlength=height * width).reshape(height, width)
    shade = np.ceil(4 * ones / max(1, ones.max()))
    image = np.zeros((height, width, 4), np.uint8)
    image[..., :3] = (107, 118, 134)
    image[..., 3] = np.where(ones, 80 + 30 * shade, 0)
    axes.imshow(image, extent=(0, code.n, code.m, 0), aspect="auto", interpolation="none", zorder=1)


def _frame(axes: Axes, code: Code) -> None:
    """Name the blocks and rule them off, or number the rows and columns of a plain matrix."""
    P = code.P
    for axis, blocks, letter in ((axes.xaxis, code.L, ELL), (axes.yaxis, code.J, "j")):
        named = range(0, blocks, -(-blocks // (12 if blocks <= 100 else 8)))
        if letter == "j" and code.m < code.n / 3:
            named = range(0, blocks, -(-blocks // 6))
        labels = [f"{letter} = {i}" if P > 1 else str(i) for i in named]
        axis.set_ticks([(i + 0.5) * P for i in named], labels)
    if P > 1 and max(code.J, code.L) <= _MOST_BLOCK_LINES:
        axes.vlines(range(P, code.n, P), 0, code.m, color=FAINT, linewidth=0.6, zorder=1)
        axes.hlines(range(P, code.m, P), 0, code.n, color=FAINT, linewidth=0.6, zorder=1)
    axes.set(xlim=(0, code.n), ylim=(code.m, 0))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(True)
