"""Every plot and corrected listing of the arrays and reflectors names its model, assumptions and warnings."""

import pytest

import deckrun

JOBS = {
    "paas/run11": "isotropic elements",
    "reddy/half-wave": "thin lossless wires",
    "reddy/ten-elements": "no mutual coupling",
    "sims/spill": "geometrical optics",
    "mangulis/fig04-design-level": "independent circular Gaussian errors",
}


def words(text):
    return " ".join(text.replace("!!", "").split())


@pytest.mark.parametrize("model", ["legacy", "corrected"])
@pytest.mark.parametrize(("name", "assumption"), JOBS.items())
def test_a_plot_carries_its_caveat(name, assumption, model):
    result = deckrun.run(name, model)
    lines = (text for text in deckrun.plot(result).texts if not text.get_in_layout())
    footnote = words(" ".join(line.get_text() for line in lines))
    assert footnote.startswith(f"{model.capitalize()} model")
    assert assumption in footnote
    assert [words(warning.text) in footnote for warning in result.warnings] == [True] * len(result.warnings)
    assert bool(result.warnings) == (model == "legacy" and not name.startswith("mangulis"))


@pytest.mark.parametrize(("name", "assumption"), JOBS.items())
def test_only_a_corrected_listing_carries_one_and_it_still_reads_back(name, assumption, saved):
    assert "!!" not in deckrun.listing(deckrun.run(name))
    result = deckrun.run(name, "corrected")
    listing = deckrun.listing(result)
    assert "corrected model" in listing.lower()
    assert assumption in words(listing)
    assert deckrun.diff(result, saved(listing)).verdict == "match"


def test_a_corrected_listing_carries_its_warnings():
    result = deckrun.run(*deckrun.parse("LINEAR N=4 D=0.8 SPACING=0.5"), "corrected")
    (warning,) = result.warnings
    assert f"Warning: {warning.text}" in words(deckrun.listing(result))
