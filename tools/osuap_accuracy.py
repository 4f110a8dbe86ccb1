"""Measure both aircraft models against the full-wave references, and draw docs/images/osuap-corrected.png.

python -m tools.osuap_accuracy      (about a minute; prints the tables of docs/osuap-corrected.md)
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tabulate import tabulate

import deckrun
from deckrun.plots.figures import new_figure
from deckrun.programs.osuap.deck import AircraftDeck
from deckrun.programs.osuap.geometry import pattern_vectors
from deckrun.programs.osuap.model import field_at, model_of
from deckrun.programs.protocol import MODELS
from tools import osuap_surface_currents as swept
from tools.osuap_full_wave import SOURCES, Section, moment_method, series

ROOT = Path(__file__).parent.parent
APPENDIX_B = sorted((ROOT / "decks" / "osuap").glob("b*.deck"))
PHI = np.arange(0, 360, 2.0)
WINDOW = 10 ** (-30 / 20)
"""Levels count if they are within 30 dB of the peak."""

CIRCLES = {
    "radius 60 in, 1 GHz": Section(60, 60),
    "radius 22 in, 120 MHz": Section(22, 22, 0.12),
    "radius 130 in, 1 GHz": Section(130, 130),
    "radius 130 in, 10 GHz": Section(130, 130, 10),
}
CIRCLE_THETAS = (3, 32, 61, 90)

ELLIPSES = {
    "156 × 132 in, 300 MHz": (Section(156, 132, 0.3), 90),
    "30 × 60 in, 1 GHz, source at 35°": (Section(30, 60, 1, 35), 50),
    "130 × 65 in, 1 GHz": (Section(130, 65), 90),
    "25 × 20 in, 120 MHz": (Section(25, 20, 0.12), 20),
}
MID_WING = Section(48, 36, tip_y=144)
WINGED = {
    "Mid wing: 48 × 36 in, tips at 144 in, 1 GHz": (MID_WING, 90),
    "The same at θ = 40°": (MID_WING, 40),
    "The same, source at 70°": (replace(MID_WING, position_deg=70), 90),
    "Mid wing: 30 × 50 in, 800 MHz, θ = 70°": (Section(30, 50, 0.8, 35, tip_y=170), 70),
    "747's section, tips at 700 in, 250 MHz": (Section(156, 132, 0.25, wing_x=150, tip_y=700), 90),
    "747's section, tips at 330 in, 800 MHz": (Section(156, 132, 0.8, wing_x=150, tip_y=330), 90),
    "727's section, tips at 400 in, 400 MHz": (Section(90, 84, 0.4, wing_x=72, tip_y=400), 90),
    "Cessna's section, 1 GHz": (Section(25, 20, wing_x=-24, tip_y=192), 90),
    "Cessna's section, 120 MHz": (Section(25, 20, 0.12, wing_x=-24, tip_y=192), 90),
    "F-4's section, bent, 700 MHz": (Section(52, 44, 0.7, wing_x=-32, tip_y=237, bend_y=153, bend_deg=167), 90),
    "Wings clear of the fuselage, seen edge on": (Section(48, 36, wing_x=44, tip_y=170, inner_y=100), 90),
    "Tips bent 40° toward the source": (Section(48, 36, 0.8, tip_y=180, bend_y=110, bend_deg=140), 90),
}
HARD_CASES = {
    "Tips bent 13° away from the source": (Section(48, 36, 0.8, tip_y=180, bend_y=110, bend_deg=193), 90),
    "Tips bent 90° (out of range)": (Section(48, 36, 0.8, tip_y=180, bend_y=140, bend_deg=90), 90),
}


@cache
def solved(section: Section, theta_deg: float) -> dict[str, NDArray[np.complex128]]:
    return moment_method(section, theta_deg, PHI)


def computed(section: Section, source: str, theta_deg: float, model: str) -> NDArray[np.complex128]:
    return np.array(field_at(section.deck(source), theta_deg, PHI, model))


def largest_error(field: NDArray[np.complex128], reference: NDArray[np.complex128]) -> float:
    """Return the largest error in the magnitude of either component."""
    return float(np.abs(np.abs(field) - np.abs(reference)).max())


def mean_error_db(field: NDArray[np.complex128], reference: NDArray[np.complex128]) -> float:
    """Return the mean error where the reference is in the window. A void counts as 60 dB below the peak."""
    got, true = np.linalg.norm(field, axis=0), np.linalg.norm(reference, axis=0)
    counted = true > WINDOW * true.max()
    return float(np.abs(20 * np.log10(np.maximum(got, WINDOW**2 * true.max())[counted] / true[counted])).mean())


def largest_jump_db(deck: AircraftDeck, model: str, step_deg: float = 0.02, suspects: int = 40) -> float:
    """Return the largest break in the deck's cut, as 20 log(1 + |ΔE| / |E|) with |E| no lower than the window.

    The roughest places of a fine sampling are each narrowed 65,000 times. A steep slope then vanishes; a break stays.
    """
    ray_fields = model_of(deck, model).ray_fields

    def field(phi: NDArray[np.float64]) -> NDArray[np.complex128]:
        directions, _, _ = pattern_vectors(deck, np.full(phi.size, deck.theta_first_deg), phi.ravel())
        return sum(ray_fields(directions).values()).reshape(*phi.shape, 3)

    phi = np.arange(-2 * step_deg, 360 + 2 * step_deg, step_deg)
    sampled = field(phi)
    level = np.linalg.norm(sampled, axis=1)
    floor = WINDOW * level.max()
    roughness = np.linalg.norm(np.diff(sampled, 3, axis=0), axis=1) / np.maximum(level[1:-2], floor)
    peaks = np.flatnonzero((roughness >= np.roll(roughness, 1)) & (roughness >= np.roll(roughness, -1)))
    start, width = phi[peaks[np.argsort(-roughness[peaks])[:suspects]]], 3 * step_deg
    each = np.arange(len(start))
    for _ in range(4):
        grid = start[:, None] + np.linspace(0, width, 17)
        values = field(grid)
        steps = np.diff(values, axis=1)
        usual = np.median(steps.real, axis=1, keepdims=True) + 1j * np.median(steps.imag, axis=1, keepdims=True)
        odd = np.linalg.norm(steps - usual, axis=2).argmax(axis=1)
        start, width = grid[each, odd], width / 16
    lower = np.linalg.norm([values[each, odd], values[each, odd + 1]], axis=2).min(axis=0)
    return float(20 * np.log10(1 + (np.linalg.norm(steps[each, odd], axis=1) / np.maximum(lower, floor)).max()))


def swept_error_db(wing: str, source: str, model: str) -> float:
    field = field_at(swept.deck(wing, source), swept.THETA[:, None], swept.PHI, model)
    return mean_error_db(np.array(field), swept.reference(wing, source))


def _show(first_heading: str, rows: dict[str, list[str]]) -> None:
    table = [[name, *cells] for name, cells in rows.items()]
    print(tabulate(table, [first_heading, "Legacy", "Corrected"], "github", disable_numparse=True), end="\n\n")


def _tables() -> None:
    def bare(references: dict[float, dict], section: Section, model: str) -> str:
        errors = [
            max(
                largest_error(computed(section, source, theta, model), true[source])
                for theta, true in references.items()
            )
            for source in SOURCES
        ]
        return " / ".join(f"{error:.3f}" for error in errors)

    rows = {}
    for name, section in CIRCLES.items():
        references = {theta: series(section, theta, PHI) for theta in CIRCLE_THETAS}
        rows[f"Circle, {name}"] = [bare(references, section, model) for model in MODELS]
    for name, (section, theta) in ELLIPSES.items():
        rows[f"Ellipse, {name}, θ = {theta}°"] = [bare({theta: solved(section, theta)}, section, m) for m in MODELS]
    _show("Fuselage", rows)

    def winged(section: Section, theta: float, model: str) -> str:
        errors = [mean_error_db(computed(section, s, theta, model), solved(section, theta)[s]) for s in SOURCES]
        return " / ".join(f"{error:.2f}" for error in errors)

    _show("Section", {name: [winged(*case, model) for model in MODELS] for name, case in (WINGED | HARD_CASES).items()})
    cases = [(wing, source) for wing in swept.WING_X for source in swept.SOURCE_Z]
    _show(
        "Aircraft",
        {f"{w.title()} wing, monopole {s}": [f"{swept_error_db(w, s, m):.2f}" for m in MODELS] for w, s in cases},
    )
    _show("Deck", {path.stem: [f"{largest_jump_db(deckrun.read(path), m):.4f}" for m in MODELS] for path in APPENDIX_B})


def _picture() -> None:
    figure = new_figure(11, 6.4)
    phi = np.arange(0, 180.1, 0.5)
    true = moment_method(MID_WING, 90, phi[::2])
    axes = figure.subplots(2, 3, sharey=True).flat

    def draw(title: str, deck: AircraftDeck, theta: NDArray, phi: NDArray, reference: tuple | None) -> None:
        panel, angle = next(axes), theta if np.ndim(theta) else phi
        for model, colour in zip(MODELS, ("tab:orange", "tab:blue"), strict=True):
            panel.plot(angle, _level_db(field_at(deck, theta, phi, model)), color=colour, linewidth=1, label=model)
        if reference:
            panel.plot(reference[0], _level_db(reference[1]), "k.", markersize=3, label="full wave")
        panel.set(
            xlim=(0, 180),
            ylim=(-50, 8),
            xticks=range(0, 181, 30),
            xlabel="θ from the tail" if np.ndim(theta) else "φ from the antenna",
        )
        panel.set_title(title, fontsize=10)
        panel.grid(alpha=0.3)

    for source in SOURCES:
        draw(f"Mid wing, {source}", MID_WING.deck(source), 90, phi, (phi[::2], true[source]))
    circle, theta = Section(60, 60), np.arange(2, 180, 4.0)
    exact = np.array([series(circle, angle, np.array([100.0]))["monopole"][:, 0] for angle in theta]).T
    draw("Circle, monopole, φ = 100°", circle.deck("monopole"), phi, 100, (theta, exact))
    case, row = ("mid", "over the root"), list(swept.THETA).index(70)
    draw("Swept wing, monopole, θ = 70°", swept.deck(*case), 70, phi, (swept.PHI, swept.reference(*case)[:, row]))
    draw("747, roll plane (no reference)", deckrun.read(APPENDIX_B[0]), 90, np.arange(0, 180.01, 0.1), None)
    figure.axes[0].legend(loc="lower left", fontsize=9)
    figure.supylabel("dB above the source's peak on a ground plane", fontsize=10)
    figure.savefig(ROOT / "docs" / "images" / "osuap-corrected.png", dpi=90)


def _level_db(field: NDArray[np.complex128]) -> NDArray[np.float64]:
    return 20 * np.log10(np.maximum(np.linalg.norm(field, axis=0), 1e-4))


if __name__ == "__main__":
    _tables()
    _picture()
