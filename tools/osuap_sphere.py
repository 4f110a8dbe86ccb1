"""Draw the corrected aircraft model's error over the whole sphere, for each full-wave reference, and measure it.

python -m tools.osuap_sphere      (about four minutes; prints the manual's tables of whole aircraft, and draws
                                   docs/images/osuap-sphere.png)

A mean hides a fault that fills a small part of the sphere, such as a false null. The maps and the worst patch do not.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy.spatial import KDTree
from tabulate import tabulate

from deckrun.plots.figures import new_figure
from deckrun.programs.osuap.model import field_at
from deckrun.programs.osuap.model_range import range_warnings
from tools import osuap_finite as finite
from tools.osuap_finite import COUNTED_DB, EVERY_AIRCRAFT, FOLDER, HELD_DB, NO_ENDS, ROOT, Reals, reference

STEP_DEG = 2
THETA_DEG, PHI_DEG = np.meshgrid(np.arange(0, 181.0, STEP_DEG), np.arange(0, 360.0, STEP_DEG), indexing="ij")
PATCH_ACROSS_DEG, PATCH_COUNTED_DB = 10, 15
"""A patch is a disc this wide. A direction counts if the reference is within this of its peak, and half must count."""
FAULT_DB = 6
"""A patch whose mean error is this large is a fault. The maps' colours end here."""

_THETA, _PHI = np.radians([THETA_DEG.ravel(), PHI_DEG.ravel()])
_DIRECTIONS = np.column_stack([np.sin(_THETA) * np.cos(_PHI), np.sin(_THETA) * np.sin(_PHI), np.cos(_THETA)])
_SOLID_ANGLE = np.maximum(np.sin(_THETA), np.radians(STEP_DEG) / 8)
"""Of each direction's cell, in steps squared. The directions at a pole share a cap half a step in radius."""
_MAP_COLUMNS, _COLOURS = 4, 256
_MODELS = {
    "Legacy": {"model": "legacy"},
    "Corrected, endless": {"endless": True, **NO_ENDS},
    "Corrected, assumed ends": NO_ENDS,
    "Corrected, true ends": {},
}


class SphereErrors(NamedTuple):
    """The sizes of the error in dB, weighted by solid angle."""

    mean: float
    percentile_95: float
    worst_patch: float
    patch_direction: Reals


@cache
def true_db(name: str) -> Reals:
    """Return a reference's total field toward each of the directions. A symmetric aircraft's file holds one side."""
    grid = np.loadtxt(FOLDER / "spheres" / f"{name}.csv", delimiter=",", skiprows=1)[:, 1:]
    return _both_sides(grid)


def model_db(name: str) -> Reals:
    """Return the corrected model's total field toward the same directions."""
    deck = reference(name).deck
    is_symmetric = all(source.position_deg % 180 == 0 for source in deck.sources)
    columns = slice(180 // STEP_DEG + 1 if is_symmetric else None)
    field = np.linalg.norm(field_at(deck, THETA_DEG[:, columns], PHI_DEG[:, columns], "corrected"), axis=0)
    return _both_sides(20 * np.log10(np.maximum(field, 1e-9)))


def _both_sides(grid: Reals) -> Reals:
    return (grid if grid.shape == THETA_DEG.shape else np.hstack([grid, grid[:, -2:0:-1]])).ravel()


@cache
def is_in_range(name: str) -> bool:
    return not list(range_warnings(reference(name).deck, "corrected"))


def error_db(tested: Reals, true: Reals) -> Reals:
    return np.maximum(tested, true.max() - HELD_DB) - true


def sphere_errors(tested: Reals, true: Reals) -> SphereErrors:
    """Return the measures of one pattern against another, both in dB. Neither is scaled to the other."""
    size = np.abs(error_db(tested, true))
    weights = _SOLID_ANGLE * (true > true.max() - COUNTED_DB)
    order = np.argsort(size)
    percentile_95 = size[order[np.searchsorted(np.cumsum(weights[order]), 0.95 * weights.sum())]]

    counted = _SOLID_ANGLE * (true > true.max() - PATCH_COUNTED_DB)
    area, counted_area, summed = (_over_patches(values) for values in (_SOLID_ANGLE, counted, counted * size))
    patches = np.divide(summed, counted_area, out=np.zeros_like(summed), where=counted_area >= area / 2)
    mean = float(np.average(size, weights=weights))
    return SphereErrors(mean, float(percentile_95), float(patches.max()), _DIRECTIONS[patches.argmax()])


@cache
def _neighbours() -> Reals:
    """Return the pairs of directions that are within a patch's radius of each other, each pair once."""
    chord = 2 * np.sin(np.radians(PATCH_ACROSS_DEG / 2) / 2)
    return KDTree(_DIRECTIONS).query_pairs(chord, output_type="ndarray").T


def _over_patches(values: Reals) -> Reals:
    """Return the sum of `values` over the patch round each direction."""
    first, second = _neighbours()
    return values + np.bincount(first, values[second], len(values)) + np.bincount(second, values[first], len(values))


def draw(patterns: dict[str, Reals], path: Path) -> None:
    """Draw a map of each pattern's error, with +X at the top and the tail in the middle."""
    round_deg, above_deg = np.meshgrid(np.arange(-179.5, 180), np.arange(-89.5, 90))
    round_x, above = np.radians([round_deg, above_deg])
    pixels = np.stack([np.sin(above), np.cos(above) * np.sin(round_x), np.cos(above) * np.cos(round_x)], axis=-1)
    nearest = KDTree(_DIRECTIONS).query(pixels)[1]

    rows = -(-len(patterns) // _MAP_COLUMNS)
    figure = new_figure(14, 1.85 * rows + 0.6)
    panels: Sequence = figure.subplots(rows, _MAP_COLUMNS, sharex=True, sharey=True, squeeze=False).ravel()
    for panel, (name, tested) in zip(panels, patterns.items(), strict=False):
        true = true_db(name)
        errors = np.ma.masked_where(true <= true.max() - PATCH_COUNTED_DB, error_db(tested, true))
        style = {"cmap": "RdBu_r", "vmin": -FAULT_DB, "vmax": FAULT_DB, "interpolation": "nearest"}
        image = panel.imshow(errors[nearest], origin="lower", extent=(-180, 180, -90, 90), **style)
        found = sphere_errors(tested, true)
        x, y, z = found.patch_direction
        panel.plot(*np.degrees([np.arctan2(y, z), np.arcsin(x)]), "ko", markerfacecolor="none", markersize=11)
        panel.set(facecolor="0.7", xticks=range(-180, 181, 90), yticks=range(-90, 91, 45))
        mark = "" if is_in_range(name) else ", out of range"
        panel.set_title(f"{name}: {found.worst_patch:.1f} dB{mark}", fontsize=8)
    for panel in panels[: len(patterns)][-_MAP_COLUMNS:]:
        panel.tick_params(labelbottom=True)
    for panel in panels[len(patterns) :]:
        panel.set_axis_off()
    figure.colorbar(image, ax=panels, label="Model less full wave, dB", extend="both", shrink=0.3, aspect=30, pad=0.01)
    figure.supxlabel(
        f"Degrees from the tail, toward +Y. The ring marks the worst patch. In the grey, the reference is over "
        f"{PATCH_COUNTED_DB} dB under its peak.",
        fontsize=10,
    )
    figure.supylabel("Degrees toward +X", fontsize=10)
    figure.savefig(path, dpi=80)
    Image.open(path).convert("RGB").quantize(_COLOURS).save(path, optimize=True)


def _print_table(patterns: dict[str, Reals]) -> Reals:
    """Print the table of some aircraft, and return their errors as [aircraft, model, plane]."""
    errors = np.array([[finite.errors_db(name, **options) for options in _MODELS.values()] for name in patterns])
    spheres = [sphere_errors(tested, true_db(name)) for name, tested in patterns.items()]
    rows = [
        [
            name,
            *(" / ".join(f"{error:.1f}" for error in planes) for planes in row),
            f"{finite.peak_error_db(name):+.2f}".replace("-", "−"),
            f"{sphere.mean:.1f} / {sphere.percentile_95:.1f}",
            f"{sphere.worst_patch:.1f}",
        ]
        for name, row, sphere in zip(patterns, errors, spheres, strict=True)
    ]
    mean, percentile_95 = np.mean([(sphere.mean, sphere.percentile_95) for sphere in spheres], axis=0)
    means = (f"{error:.2f}" for error in errors.mean(axis=(0, 2)))
    rows.append(["Mean", *means, "", f"{mean:.2f} / {percentile_95:.2f}", ""])
    heads = ["Aircraft", *_MODELS, "Peak", "Sphere: mean / 95%", "Worst patch"]
    print(tabulate(rows, heads, "github", disable_numparse=True), end="\n\n")
    return errors


def main() -> None:
    in_range = {name: model_db(name) for name in EVERY_AIRCRAFT if is_in_range(name)}
    out_of_range = {name: model_db(name) for name in EVERY_AIRCRAFT if name not in in_range}
    draw(in_range | out_of_range, ROOT / "docs" / "images" / "osuap-sphere.png")
    errors = np.concatenate([_print_table(in_range), _print_table(out_of_range)])
    for model, mean in zip(_MODELS, errors.mean(axis=(0, 2)), strict=True):
        print(f"{model}: {mean:.2f} dB over all {len(errors)}")


if __name__ == "__main__":
    main()
