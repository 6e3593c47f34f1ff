"""The short cuts of saving a figure, against plain matplotlib."""

import re
import zlib
from io import BytesIO

import matplotlib
import numpy as np
import pytest
from fontTools.ttLib import TTFont
from matplotlib.font_manager import findfont
from matplotlib.image import imread

from omori.plots import style
from omori.plots.saving import save


def test_the_picture_is_that_of_savefig(tmp_path):
    def drawn():
        made, (left, right) = style.figure(1, 2)
        made.colorbar(left.imshow(np.arange(12).reshape(3, 4) * 1e3), label="Rate")
        right.plot([0, 1e5], [-3, 40])
        right.set(xlabel="Days", ylabel="Events", title="(b)")
        return made

    save(drawn(), tmp_path / "ours")
    plain = drawn()
    plain.get_layout_engine().execute(plain)
    plain.set_layout_engine(None)
    plain.savefig(tmp_path / "plain.png", dpi=200, bbox_inches=plain.get_tightbbox().padded(0.04))
    ours, theirs = (imread(tmp_path / f"{name}.png") for name in ("ours", "plain"))
    assert np.mean(np.abs(ours - theirs) > 0.5) < 0.002  # a pinned label may move by a pixel


@pytest.mark.parametrize(
    ("font", "expected"),
    [("DejaVu Sans", {"10⁻²", "10¹⁰", "2×10⁰"}), ("DejaVu Sans Display", {r"$\mathdefault{10^{-2}}$"})],
)
@pytest.mark.filterwarnings("ignore:Glyph")
def test_powers_are_plain_text_if_the_font_can_raise_digits(tmp_path, font, expected):
    with matplotlib.rc_context({"font.family": font}):
        made, axes = style.figure()
        axes.set(xscale="log", yscale="log", xlim=(1.5, 6), ylim=(1e-3, 1e11), yticks=[1e-2, 1e10])
        save(made, tmp_path / "powers")
    assert expected <= {label.get_text() for label in axes.get_yticklabels() + axes.get_xticklabels(True)}


def test_a_pdf_embeds_the_outlines_of_its_letters(tmp_path):
    made, axes = style.figure()
    axes.set(xlabel="κ", xticks=[], yticks=[])
    save(made, tmp_path / "letter")
    pdf = (tmp_path / "letter.pdf").read_bytes()
    stream = re.search(rb"/Length1 .*?stream\n(.*?)\nendstream", pdf, re.DOTALL)[1]
    embedded, whole = TTFont(BytesIO(zlib.decompress(stream))), TTFont(findfont("DejaVu Sans"))
    ours, theirs = (font["glyf"][font.getBestCmap()[ord("κ")]] for font in (embedded, whole))
    assert ours.getCoordinates(embedded["glyf"]) == theirs.getCoordinates(whole["glyf"])
