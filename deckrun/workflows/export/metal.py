"""A deck's metal for a full-wave solver: written as a NEC-2 deck or a triangle mesh, or drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from deckrun import api
from deckrun.core.errors import DeckrunError, InputError, Message, Place
from deckrun.core.files import PathName
from deckrun.core.schema import Deck
from deckrun.core.version import __version__
from deckrun.meshes.conductors import AircraftMetal, Structure
from deckrun.meshes.dipole_wires import dipole_wires
from deckrun.meshes.drawing import mesh_picture, wire_picture
from deckrun.meshes.solver_files.mesh_files import antenna_notes, write_mesh
from deckrun.meshes.solver_files.nec_deck import nec_deck
from deckrun.meshes.triangle_mesh import triangle_mesh
from deckrun.meshes.wire_grid import wire_grid
from deckrun.meshes.wires import FEW_CELLS, LEAST_CELLS, Wires
from deckrun.physics.constants import LIGHT_SPEED_M_S
from deckrun.programs.registry import PROGRAMS
from deckrun.workflows.output.suffixes import NEC_DECK
from deckrun.workflows.output.writing import Outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from deckrun.patterns.frames import Frame

_FEWEST_CELLS, _MOST_CELLS = 1e-3, 1e3


class _Metal(NamedTuple):
    """A checked deck's metal at its frequency."""

    structure: Structure
    frame: Frame
    frequency_hz: float
    cells: float | None

    @property
    def wavelength_m(self) -> float:
        return LIGHT_SPEED_M_S / self.frequency_hz

    def wires(self) -> Wires:
        if self.cells is not None and self.cells < LEAST_CELLS:
            raise DeckrunError(f"NEC-2 needs {LEAST_CELLS:g} cells in a wavelength at least, not {self.cells:g}")
        if isinstance(self.structure, AircraftMetal):
            wires = wire_grid(self.structure, self.wavelength_m, self.cells)
        else:
            wires = dipole_wires(self.structure, self.wavelength_m, self.cells)
        if self.cells is None or self.cells >= FEW_CELLS:
            return wires
        text = f"with under {FEW_CELLS:g} cells in a wavelength, NEC-2's answer is rough"
        return wires._replace(warnings=(*wires.warnings, Message(text, self.structure.place, "few-cells")))

    def airframe(self) -> AircraftMetal:
        if not isinstance(self.structure, AircraftMetal):
            text = "dipoles are wires, with no surface to mesh; export them to .nec, or draw them with --wires"
            raise InputError(Message(text, self.structure.place))
        return self.structure


def write_geometry(
    deck: Deck,
    model: str,
    outputs: Outputs,
    path: PathName,
    format: str,
    frequency_hz: float,
    step_deg: float | None,
    cells: float | None,
    tell: Callable[[str], None],
) -> tuple[Message, ...]:
    """Write the deck's metal to a path that has been claimed, `tell` what the file holds, and return the warnings."""
    job = _job(deck, model, frequency_hz, cells)
    deck_warnings = PROGRAMS[deck.program].check_for(deck, "corrected")
    headline = f"deckrun {__version__}, {deck.program}, metres, {job.frame.words}"

    def comments(size: str, notes: tuple[str, ...], warnings: tuple[Message, ...]) -> list[str]:
        title = [f'"{deck.title}"'] if deck.title else []
        # The headline has a card to itself, since a reader of NEC-2's listing looks for the axes on one line.
        opening = [*title, f"{headline}.", f"{job.frequency_hz / 1e6:g} MHz; {size}."]
        return [*opening, *notes, *(f"Warning: {warning.text}." for warning in warnings)]

    if format == NEC_DECK:
        wires = job.wires()
        warnings = deck_warnings + wires.warnings
        outputs.write(path, nec_deck(wires, job.frequency_hz, step_deg, comments(wires.size, wires.notes, warnings)))
        tell(wires.size)
        return warnings
    airframe = job.airframe()
    mesh = triangle_mesh(airframe, job.wavelength_m, cells)
    surface, warnings = mesh.surface(airframe), deck_warnings + mesh.warnings
    size = (
        f"{len(surface.triangles):,} triangles on {len(surface.nodes_m):,} nodes, {_cells_in_words(job, mesh.cell_m)}"
    )
    weld = f"Points within {surface.weld_m:.2g} m of each other were made one."
    notes = (*airframe.notes, weld, *antenna_notes(airframe, surface))
    with outputs.open(path, binary=True) as stream:
        write_mesh(format, airframe, surface, headline, comments(size, notes, warnings), stream)
    # STL has no room for comments, so its user is told them.
    for line in (size, *notes) if format == "stl" else (size,):
        tell(line)
    return warnings


def drawn_geometry(deck: Deck, as_wires: bool, cells: float | None) -> tuple[Figure, tuple[Message, ...]]:
    """Draw the triangles or the wires that an export would hold, and return the warnings about them too."""
    job, title = _job(deck, "legacy", None, cells), deck.title or deck.origin.name
    if as_wires:
        wires = job.wires()
        return wire_picture(wires, job.frame, title, f"{wires.size}."), wires.warnings
    mesh = triangle_mesh(job.airframe(), job.wavelength_m, cells)
    pieces = 4**mesh.splittings
    caption = f"{pieces * len(mesh.coarse.triangles):,} triangles, {_cells_in_words(job, mesh.cell_m)}."
    if pieces > 1:
        caption += f" Each one drawn stands for {pieces:,}."
    return mesh_picture(job.airframe(), mesh.coarse, job.frame, title, caption), mesh.warnings


def _job(deck: Deck, model: str, frequency_hz: float | None, cells: float | None) -> _Metal:
    if cells is not None and not _FEWEST_CELLS <= cells <= _MOST_CELLS:
        raise DeckrunError(
            f"the cells in a wavelength must be from {_FEWEST_CELLS:g} to {_MOST_CELLS:g}, not {cells:g}"
        )
    structures, field = PROGRAMS[deck.program].structure, api.far_field(deck, model)
    if structures is None or field is None:
        raise InputError(Message(f"a {deck.program} deck has no geometry to draw", Place(deck.origin.name)))
    # A picture of a deck in wavelengths is the same at any frequency.
    frequency_hz = frequency_hz or 1e9 * (field.frequency_ghz or 1.0)
    return _Metal(structures.structure(deck, model), field.frame, frequency_hz, cells)


def _cells_in_words(job: _Metal, cell_m: float) -> str:
    return f"in cells of {cell_m:.3g} m, {job.wavelength_m / cell_m:.3g} to a wavelength"
