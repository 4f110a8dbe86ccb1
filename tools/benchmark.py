"""Time whole deckrun processes against floors taken in the same run, and print the tables of docs/performance.md.

    pip install -e '.[benchmark]'
    python tools/benchmark.py [--rounds N] [WORD...]

Each round runs every job once, so that a busy moment slows no job alone. A job's time is its best, and its memory the
peak of its largest process. Words keep only the rows whose names hold them. Exit 1 means that a target was missed.
"""

from __future__ import annotations

import argparse
import compileall
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from tabulate import tabulate

import deckrun
from deckrun.core.bundled import bundled_decks

Command = tuple[str, ...]

IMPORTS = "import numpy, scipy.special, lark"
ELEVATION = "osuap/b04-747-elevation"
CESSNA, F4H = "osuap/b09-cessna150-roll", "osuap/b12-f4h-roll"
SQUARE, CIRCLE = "IAPTFL=3 NWIDTH=NHIGH={side}", "IAPTFL=1 XEDGE=WTRAD={radius}"
ERRORS = " DELPHJ=20 DELPHK=35\nRNDERR UUEXT=40"
ARRAYS = {
    "square1000": (SQUARE, 1000, ""),
    "circle1000": (CIRCLE, 1000, ""),
    "circle316": (CIRCLE, 316, ""),
    "square100": (SQUARE, 100, ""),
    "circle100": (CIRCLE, 100, ""),
    "errors100": (CIRCLE, 100, ERRORS),
}
MOST_PAGE_MB = 20
TWINJET = """program = "osuap"
title = "A twinjet of the 737's size"
frequency_mhz = 1090
plane = "elevation"
semi_axis_x_in = 79
semi_axis_y_in = 74
nose_z_in = 0
nose_length_in = 170
tail_z_in = 1250
tail_length_in = 400
tail_scale = 0.2
sources = [{position_deg = 180, z_in = 400}]
"""
TWINJET_PLATES = {
    "true": [
        [(-45, 74, 430), (5, 560, 700), (5, 560, 760), (-45, 74, 720)],
        [(10, 74, 1110), (10, 250, 1200), (10, 250, 1245), (10, 74, 1215)],
    ],
    "false": [[(79, 0, 1030), (310, 0, 1195), (310, 0, 1260), (79, 0, 1205)]],
}
"""The corners of the plates that are mirrored, and of those that are not."""
NACELLES = "nacelles = [{x_in = -86, y_in = 195, radius_in = 41, front_z_in = 370, back_z_in = 560, mirror = true}]\n"
# Such a job prints its own best time, in seconds.
IN_PROCESS = "import timeit; {setup}; print(min(timeit.repeat(lambda: {call}, number=1, repeat=15)))"
THEIRS_IN_PROCESS = IN_PROCESS.format(
    setup="import numpy, phased_array; w = numpy.ones((100, 100), complex)",
    call="phased_array.array_factor_fft(w, 0.5, 0.5, 1024, 1024)",
)


class Row(NamedTuple):
    """A job, what it is measured against, and the largest ratio and memory that meet the target."""

    name: str
    job: Command
    floor_name: str
    floor: Command
    ratio: float | None = None
    memory_mb: float | None = None
    needs: str = "deckrun"


class Cost(NamedTuple):
    seconds: float
    memory_mb: float
    page_mb: float
    """The size of the report, if the job writes one."""


def python(code: str) -> Command:
    return sys.executable, "-c", code


def script(name: str, arguments: str) -> Command:
    return shutil.which(name, path=os.path.dirname(sys.executable)) or name, *arguments.split()


def run(arguments: str) -> Command:
    return script("deckrun", f"run {arguments}")


def survey(arguments: str) -> Command:
    return script("deckrun", f"survey {arguments}")


def export(arguments: str) -> Command:
    return script("deckrun", f"export {arguments}")


def in_process(deck: str) -> Command:
    return python(IN_PROCESS.format(setup=f"import deckrun; d = deckrun.read({deck!r})", call="deckrun.run(d)"))


def targets() -> list[Row]:
    floor = ("import floor", python(IMPORTS))
    dipole = script("pymininec", "-f 300 -w 10,0,0,-0.25,0,0,0.25,0.001 --excitation-pulse=5")
    fft2 = python(f"{IMPORTS}; numpy.fft.fft2(numpy.ones((4096, 4096), complex))")
    sphere, corrected = run("sphere.deck"), run("sphere.deck --model corrected")
    whole = ("imports and `fft2`", fft2, 0.8, 400)
    theirs = ("`array_factor_fft`", python(THEIRS_IN_PROCESS), 1 / 3, None, "phased_array")
    jet, bare_jet = (run(f"{name}.toml --model corrected") for name in ("nacelles", "twinjet"))
    monte = "paas/run21-monte --set NTRIAL=2000 --jobs"
    return [
        Row("747 elevation", run(ELEVATION), *floor, 1.3),
        Row("747 elevation", run(ELEVATION), "pymininec, one dipole", dipole, 1, needs="mininec"),
        Row("747 elevation, corrected", run(f"{ELEVATION} --model corrected"), *floor, 8),
        Row("727 elevation, corrected", run("osuap/b07-727-elevation --model corrected"), *floor, 8),
        Row("Cessna elevation, corrected", run("osuap/b10-cessna150-elevation --model corrected"), *floor, 8),
        Row("F-4H elevation, corrected", run("osuap/b13-f4h-elevation --model corrected"), *floor, 8),
        Row("Aircraft starter study, two sectors", run("osuap/starter --model corrected"), *floor),
        Row("`--help`", script("deckrun", "--help"), *floor, 1),
        Row("`decks`", script("deckrun", "decks"), *floor, 1),
        Row("`check`", script("deckrun", f"check {ELEVATION}"), *floor, 1),
        Row("747 sphere at 1°", sphere, *floor, 4),
        Row("747 sphere at 10 GHz", run("sphere10.deck"), "at 1 GHz", sphere, 1.5),
        Row("747 sphere, corrected", corrected, *floor, 20, 500),
        Row("747 sphere at 10 GHz, corrected", run("sphere10.deck --model corrected"), "at 1 GHz", corrected, 1.5),
        Row("737 at 1090 MHz with two nacelles, corrected", jet, "without them", bare_jet, 2, 500),
        Row("PAAS 1000 × 1000 square, 64² of 4096²", run("square1000.deck"), *whole),
        Row("PAAS circle 1000 across, 64² of 4096²", run("circle1000.deck"), *whole),
        Row("PAAS 100 × 100 square, all 1024², in process", in_process("square100.deck"), *theirs),
        Row("PAAS circle 100 across, the same", in_process("circle100.deck"), *theirs),
        Row("PAAS circle, steered, with errors, the same", in_process("errors100.deck"), *theirs),
        Row("PAAS Monte Carlo, 2,000 trials, two cores", run(f"{monte} 2"), "one core", run(f"{monte} 1")),
        Row("1,000 decks, the 14 aircraft in turn", run("decks1000 -o out"), *floor, 30),
        Row("1,000 decks, against the further aim", run("decks1000 -o out"), *floor, 12),
        Row("`diff`, 100,000 measured rows", script("deckrun", f"diff {ELEVATION} measured.csv"), *floor, 5),
        Row("`survey`, 1,000 decks and their printouts", survey("archive1000"), *floor, 150, 500),
        Row("`survey` of the same, with `--report`", survey("archive1000 --report survey.html"), *floor),
        Row("`export`, the Cessna at 120 MHz to NEC-2", export(f"{CESSNA} --set FREQ=0.12 -o out.nec"), *floor),
        Row("`export`, the F-4H as 371,584 triangles of STL", export(f"{F4H} -o out.stl"), *floor),
        Row("`export`, the same as NASTRAN", export(f"{F4H} -o out.nas"), *floor),
        Row("`verify`", script("deckrun", "verify"), *floor, 30),
    ]


def growth() -> list[Row]:
    """Each job is ten times its floor in size."""
    f4h_as_stl = export(f"{F4H} -o out.stl")
    tenfold = run("sphere.deck --set DPHI=0.1")
    return [
        Row("Growth: 651,781 directions", tenfold, "65,341", run("sphere.deck")),
        Row("Growth: circle 1000 across", run("circle1000.deck"), "316 across", run("circle316.deck")),
        Row("Growth: 1,000 decks", run("decks1000 -o out"), "100", run("decks100 -o out")),
        Row("Growth: `survey` of 2,000 files", survey("archive1000"), "200", survey("archive100")),
        Row("Growth: `export` of 3,954,816 triangles", export(f"{ELEVATION} -o out.stl"), "371,584", f4h_as_stl),
    ]


def write_decks(folder: Path) -> None:
    cards = bundled_decks()[ELEVATION].read_text()
    sphere = cards.replace("   89   89   89    2", "    0  180    1    1")
    (folder / "sphere.deck").write_text(sphere)
    (folder / "sphere10.deck").write_text(sphere.replace("        1.", "       10.", 1))
    for name, (shape, side, errors) in ARRAYS.items():
        aperture = f"{shape.format(side=side, radius=side / 2)} IWTFLG=5 DB=35 NBAR=6 LRJ=LRK={-(-side // 32) * 2}"
        transform = "N2=10 LRJWID=LRKWID=64" if side == 100 else "N2=12 LRJWID=LRKWID=4"
        (folder / f"{name}.deck").write_text(f"PLARY {aperture}{errors}\nFFT2DX {transform}\n")
    aircraft = [path.read_text() for name, path in bundled_decks().items() if name.startswith("osuap/b")]
    for count in (100, 1000):
        (folder / f"decks{count}").mkdir()
        for number in range(count):
            # Each has a frequency of its own, so that no two jobs are the same.
            text = aircraft[number % len(aircraft)].replace("        1.", f"{1 + number / 1000:10.3f}", 1)
            (folder / f"decks{count}" / f"{number}.deck").write_text(text)


def write_twinjets(folder: Path) -> None:
    plates = ""
    for mirror, outlines in TWINJET_PLATES.items():
        for outline in outlines:
            corners = ", ".join(f"{{x_in = {x}, y_in = {y}, z_in = {z}}}" for x, y, z in outline)
            plates += f"[[wings]]\nmirror = {mirror}\ncorners = [{corners}]\n"
    (folder / "twinjet.toml").write_text(TWINJET + plates)
    (folder / "nacelles.toml").write_text(TWINJET + NACELLES + plates)


def write_archives(folder: Path) -> None:
    """Put the decks beside their listings, under names that do not pair them. Each title is shared by many decks."""
    for count in (100, 1000):
        archive = shutil.copytree(folder / f"decks{count}", folder / f"archive{count}")
        subprocess.run(run(f"decks{count} -o listings{count}"), cwd=folder, check=True, capture_output=True)
        for number, listing in enumerate(sorted((folder / f"listings{count}").iterdir())):
            listing.rename(archive / f"printout{number}")


def write_measurement(folder: Path) -> None:
    """Write the 747's own cut, as a slow turntable would record it.

    Another process does so, since the peak memory of this one would count toward every job that it starts.
    """
    code = f"""import deckrun, numpy as np
cut = deckrun.run(deckrun.with_settings(deckrun.read({ELEVATION!r}), dict(DPHI=0.0036)))["pattern"]
rows = np.column_stack([cut["phi"], 20 * np.log10(np.hypot(cut["e_phi_re"], cut["e_phi_im"]) + 1e-4)])
np.savetxt("measured.csv", rows[:100_000], "%.4f", ",", header="Angle (deg),Gain (dB)", comments="")"""
    subprocess.run(python(code), cwd=folder, check=True)


def measure(command: Command, folder: Path) -> Cost:
    shutil.rmtree(folder / "out", ignore_errors=True)
    with (folder / "stdout").open("w") as out, (folder / "stderr").open("w") as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{(folder / 'stderr').read_text()}")
    if command[-1].startswith("import timeit"):
        seconds = float((folder / "stdout").read_text())
    page_bytes = (folder / command[-1]).stat().st_size if "--report" in command else 0
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), page_bytes / 1e6)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", metavar="WORD", nargs="*", default=[""])
    parser.add_argument("--rounds", type=int, default=7)
    args = parser.parse_args()
    rows = [row for row in targets() + growth() if any(word in row.name for word in args.words)]
    for row in rows:
        if not find_spec(row.needs):
            print(f"left out: {row.name} against {row.floor_name}; {row.needs} is not installed", file=sys.stderr)
    rows = [row for row in rows if find_spec(row.needs)]
    # An installed package is compiled, as the floors' libraries are; a checkout may not be.
    compileall.compile_dir(Path(deckrun.__file__).parent, quiet=1)
    costs: dict[Command, list[Cost]] = {command: [] for row in rows for command in (row.floor, row.job)}
    with tempfile.TemporaryDirectory() as folder:
        write_decks(Path(folder))
        write_twinjets(Path(folder))
        write_measurement(Path(folder))
        write_archives(Path(folder))
        for _ in range(args.rounds):
            for command, taken in costs.items():
                taken.append(measure(command, Path(folder)))

    table, missed = [], False
    for row in rows:
        job, floor = min(costs[row.job]), min(costs[row.floor])
        ratio = job.seconds / floor.seconds
        is_met = ratio <= (row.ratio or ratio) and job.memory_mb <= (row.memory_mb or job.memory_mb)
        is_met &= job.page_mb < MOST_PAGE_MB
        missed |= not is_met
        target = f"{round(row.ratio, 2):g}" + (f", {row.memory_mb:g} MB" if row.memory_mb else "") if row.ratio else ""
        spent = [f"{cost.seconds:.3f} s, {cost.memory_mb:.0f} MB" for cost in (job, floor)]
        if job.page_mb:
            spent[0] += f", a page of {job.page_mb:.1f} MB"
            target += f"a page of {MOST_PAGE_MB} MB"
        table.append([row.name, spent[0], row.floor_name, spent[1], f"{ratio:.2f}", target + " MISSED" * (not is_met)])
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores, best of {args.rounds}\n")
    print(tabulate(table, ["Job", "Cost", "Against", "Its cost", "Ratio", "Target"], "github", disable_numparse=True))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
