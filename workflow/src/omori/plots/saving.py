"""Writing a figure as PNG and PDF, without the work that matplotlib would repeat."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ticker import LogFormatterSciNotation

from omori.support.files import atomic

_RAISED = dict(zip(map(ord, "-0123456789"), map(ord, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"), strict=True))
_POWER = re.compile(r"\$\\mathdefault\{(-?(?:[\d.]+\\times)?\d+)(?:\^\{(-?\d+)\})?\}\$")
_NOT_IN_PDF = ("GSUB", "GPOS", "GDEF", "MATH", "kern", "post")


def save(made: Figure, stem: Path) -> None:
    """Write STEM.png and STEM.pdf. Neither holds a date, so a rerun gives the same bytes."""
    can_raise = all(map(get_font(findfont(FontProperties())).get_char_index, _RAISED.values()))
    for axis in (axis for axes in _all_axes(made.axes) for axis in (axes.xaxis, axes.yaxis)):
        if can_raise:  # a user's own font may lack the raised digits
            _spell_powers(axis)
        _keep_ticks(axis)
    # Working out the layout and its bounds costs more than drawing, so it is done once for both.
    if engine := made.get_layout_engine():
        engine.execute(made)
    made.set_layout_engine(None)
    bounds = made.get_tightbbox().padded(0.04)
    for axes in made.axes:
        _pin_labels(axes)
    with atomic(stem.with_name(f"{stem.name}.png")) as partial:
        made.savefig(partial, dpi=200, bbox_inches=bounds, pil_kwargs={"compress_level": 3})
    with atomic(stem.with_name(f"{stem.name}.pdf")) as partial, _lighter_fonts():
        made.savefig(partial, dpi=300, bbox_inches=bounds, metadata={"CreationDate": None})


def _all_axes(some: list[Any]) -> list[Axes]:
    return [one for axes in some for one in (axes, *_all_axes(axes.child_axes))]


class _Powers(LogFormatterSciNotation):
    """The usual labels of a logarithmic axis, as plain text. A formula is far slower to set."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        label = super().__call__(x, pos)
        if not (parts := _POWER.fullmatch(label)):
            return label
        return parts[1].replace(r"\times", "×").replace("-", "−") + (parts[2] or "").translate(_RAISED)


def _spell_powers(axis: Axis) -> None:
    for formatter in axis.get_major_formatter(), axis.get_minor_formatter():
        if type(formatter) is LogFormatterSciNotation:
            formatter.__class__ = _Powers  # it keeps its base and its other settings


def _keep_ticks(axis: Any) -> None:
    """matplotlib finds an axis's ticks some 20 times. They change only with its limits and its length."""
    if (update := getattr(axis, "_update_ticks", None)) is None:
        return
    latest: list[Any] = [None, None]

    def kept() -> Any:
        if (state := (*axis.get_view_interval(), axis.get_tick_space())) != latest[0]:
            latest[:] = state, update()
        return latest[1]

    axis._update_ticks = kept


def _pin_labels(axes: Axes) -> None:
    """Otherwise each drawing measures the ticks' labels several more times, to keep others clear of them."""
    axes._autotitlepos = False  # type: ignore[attr-defined]  # set_title would reset the title's font too
    for axis in axes.xaxis, axes.yaxis:
        place = axis.label.get_transform().transform(axis.label.get_position())
        axis.set_label_coords(*axes.transAxes.inverted().transform(place))


@contextmanager
def _lighter_fonts() -> Iterator[None]:
    """A PDF places each glyph by its number, yet trimming a font's layout and names is a third of its time.

    matplotlib has no setting for this. One that loaded fonts in another way would be slower, and no worse.
    """
    from fontTools import subset

    def load(file: Any, *given: Any, **more: Any) -> Any:
        font = usual(file, *given, **more)
        if "glyf" in font:
            for table in set(_NOT_IN_PDF) & set(font.keys()):
                del font[table]
            font.setGlyphOrder(list(_glyph_names(font["maxp"].numGlyphs)))
        return font

    usual, subset.load_font = subset.load_font, load
    try:
        yield
    finally:
        subset.load_font = usual


@cache
def _glyph_names(count: int) -> tuple[str, ...]:
    return (".notdef", *(f"glyph{number:05}" for number in range(1, count)))
