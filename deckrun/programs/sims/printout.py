"""Reading a SIMS teletype roll: deckrun's own, or an original with the host system's chatter and a scanner's slips."""

from __future__ import annotations

import re
from collections.abc import Sequence

from deckrun.printouts.printed import PrintedTable, open_key
from deckrun.programs.sims import roll_columns
from deckrun.programs.sims.deck import JOBS, Edge
from deckrun.programs.sims.reader import rejoining
from deckrun.programs.sims.reader.answers import SLASHED_ZEROS
from deckrun.programs.sims.reader.prompts import PROMPTS
from deckrun.programs.sims.roll_columns import RollLayout

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d{1,3})?"
_NAME = re.compile(rf"/({'|'.join(JOBS)})/")
# A scanner reads a prompt's comma as a point as often as not.
_PROMPT = re.compile(rf"({'|'.join(re.escape(text).replace(',', '[,.]') for text in PROMPTS)})(?: +(.*))?")
# The scan spells the label DSD0 in a dozen ways.
_DISH = re.compile(
    rf"{rejoining.DISH_LABEL.pattern}((?:[,._]| D(?!S/))[^.]{{3,7}}?)?(?: \.)? (\d*\.\d+ .*|[1-9]\d* [.\d].*)"
)
_SPLIT_NUMBER = re.compile(r"(?<= \d) \. (?=\d)")
_HEADINGS = {
    " ".join(layout.heading().split()): layout
    for sheet in (*roll_columns.PAPER.values(), [roll_columns.MAX_ANGLE_ALONE])
    for layout in sheet
}
_GEOMETRY = RollLayout("geometry", roll_columns.CASS_ROW)
_DECIMALS = r"(?: -?\d\.\d{3})"
# A run of these programs shows no prompt, so where its name is lost the shape of a line must tell.
_SHAPES = {
    "EDGE": re.compile(rf"\d\d\.{_DECIMALS}{{5}}"),
    "SPILL": re.compile(rf"\d\d\.0{_DECIMALS}{{2}}"),
    "POL": re.compile(rf"\d\d\.{_DECIMALS}{{3}}"),
}
_SIGN_OF_SIMS = re.compile(
    rf"{_NAME.pattern}|^\s*(?:MAG|M[,.]H[,.]XS|N) +[-+.\dØ][^=]*$|(?:X1[,.]X2|START VAL) +[-+.\dØ]|F\wD[,._]FED"
)
_RESULT = re.compile(r"\d\.\d{3}|\*{3}")


def recognise(lines: Sequence[str]) -> bool:
    """Say whether `lines` hold any SIMS program's output. A deck holds none."""
    shaped = (shape.fullmatch(_plain(line)) for line in lines if len(line) < 60 for shape in _SHAPES.values())
    is_likely = any(_SIGN_OF_SIMS.search(line.upper()) for line in lines) or any(shaped)
    is_likely = is_likely or any(rejoining.edge_rows(_plain(line).split()) for line in lines if "Ø" in line)
    return is_likely and any(table.rows for table in read(lines))


def read(lines: Sequence[str]) -> list[PrintedTable]:
    """Return the tables of every run in `lines`."""
    roll = _Roll()
    for number, line in enumerate(lines, 1):
        roll.line = number
        for piece in rejoining.pieces(_plain(line)):
            roll.take(piece)
    return list(roll.tables.values())


def _plain(line: str) -> str:
    return " ".join(line.translate(SLASHED_ZEROS).upper().split())


def _numbers(text: str) -> list[float] | None:
    words = re.split(r"[ ,;]+", text.strip(" ,;"))
    if not all(re.fullmatch(_NUMBER, word) for word in words):
        return None
    return [float(word.replace("D", "E")) for word in words]


def _is_row(text: str) -> bool:
    """Say whether a line is mostly digits, however damaged."""
    return 2 * len(re.findall(r"[-\d.* ]", text)) > len(text) and not re.search("[A-Z]{5}|=", text)


class _Roll:
    """Follows the dialogue from line to line."""

    def __init__(self) -> None:
        self.tables: dict[str, PrintedTable] = {}
        self.line = 0
        self._start("")

    def _start(self, keyword: str) -> None:
        self.keyword = keyword
        self.layout: RollLayout | None = None
        self.answer: list[float] | None = None
        self.lost_answer: dict[str, str | float] | None = None
        self.awaits_reply = False
        self.h: float | None = None
        self.dish: dict[str, str | float] | None = None
        self.beam_cells: dict[str, str] = {}
        self.constants = ""
        self.in_constants = False
        self.has_rows = False

    def take(self, text: str) -> None:
        # A list of constants runs on to a blank line, or to a row that opens with an edge angle.
        runs_on = self.in_constants and _numbers(text) and not re.match(r"\d\d\.\d? ", text)
        self.in_constants = bool(runs_on) or "=" in text
        if text.startswith("TITLE"):
            self._start("")
        elif name := _NAME.search(text):
            self._start(name[1])
            self.constants = text[name.end() :]
        elif text in _HEADINGS:
            self.layout = _HEADINGS[text]
        elif dish := _DISH.fullmatch(_SPLIT_NUMBER.sub(".", text)):
            self._take_dish(dish[2].split(), has_dsd0=bool(dish[1]))
        elif rejoining.DISH_LABEL.match(text):
            # The rows under a heading that cannot be read must not join the block above.
            self.dish = None
        elif self.in_constants:
            self.constants += f" {text}"
        elif prompt := _PROMPT.fullmatch(text):
            self._take_prompt(prompt[1].replace(".", ","), prompt[2] or "")
        elif text.startswith("% NULL SHIFT"):
            self.beam_cells["null_shift_pct"] = text.removeprefix("% NULL SHIFT").strip()
        elif text.startswith("NULL AT U"):
            self.beam_cells["null_u"] = text.removeprefix("NULL AT U").strip()
        elif self.keyword in ("", "EDGE") and (rows := rejoining.edge_rows(text.split())):
            for row in rows:
                self._take_diameters(row)
        elif _is_row(text):
            self._take_row(text)

    def _add(
        self, name: str, keys: dict[str, str | float] | None, columns: Sequence[str], cells: Sequence[str]
    ) -> None:
        """Add a row. It is unplaced without keys, and unreadable if it has not one cell for each column."""
        table = self.tables.setdefault(name, PrintedTable(name, (), tuple(columns)))
        if keys is None:
            table.unplaced += 1
            return
        table.keys = tuple(keys)
        table.add(self.line, list(keys.values()), cells if len(cells) == len(columns) else [None] * len(columns))

    def _keys(self, *names: str) -> dict[str, str | float] | None:
        """Return the latest answer's values by name, if it was legible."""
        answer = self.answer if names else []
        return dict(zip(names, answer, strict=True)) if answer is not None and len(answer) == len(names) else None

    def _take_prompt(self, prompt: str, answer: str) -> None:
        kind, _ = PROMPTS[prompt]
        self.keyword, self.lost_answer = kind.keyword, None
        self.answer, self.awaits_reply, self.layout = _numbers(answer), bool(answer), None
        self.dish, self.beam_cells, self.constants = None, {}, ""
        if kind.opening and prompt == kind.opening.text:
            self.h = self.answer[1] if self.answer and len(self.answer) == 3 else None
            self.awaits_reply = False

    def _take_dish(self, words: list[str], has_dsd0: bool) -> None:
        if self.keyword != "CASS":
            self._start("CASS")
            # A loose page starts below the prompt that its first blocks answer.
            self.lost_answer = None if self.tables else {"m": open_key(self.line)}
        magnification, ratio = self._keys("m") or self.lost_answer, _numbers(words[0])
        self.dish = {**magnification, "f_over_d": ratio[0]} if magnification and ratio else None
        # Where the program printed no DSD0, a number on the line was written by hand.
        rows = rejoining.cass_rows(words[3 if has_dsd0 else 2 :])
        cells = words[1 : 3 if rows else None] if has_dsd0 else [*words[1:2], ""]
        self._add("dishes", self.dish, ("fe_over_d", "dsd0"), cells)
        self.has_rows = False
        self._take_block(rows)

    def _take_block(self, rows: list[list[str]]) -> None:
        """Take rows of /CASS/. A run of them that does not follow its heading at once may be of another block."""
        dish = None if self.has_rows and len(rows) > 1 else self.dish
        for row in rows:
            self._take_fixed(_GEOMETRY, row, dish)
            self.has_rows |= len(row) >= len(roll_columns.CASS_ROW)

    def _take_row(self, text: str) -> None:
        words = text.split()
        keyword = self.keyword
        if not self.layout and keyword not in ("CASS", "J1BEAM", *_SHAPES):
            keyword = next((name for name, shape in _SHAPES.items() if shape.fullmatch(text)), keyword)
        if self.layout:
            self._take_fixed(self.layout, words, self._keys(*self.layout.answer))
        elif keyword == "CASS" and (self.dish or "dishes" in self.tables):
            self._take_block(rejoining.cass_rows(words) or [words])
        elif keyword in roll_columns.FEED_LINES:
            self._take_fixed(roll_columns.FEED_LINES[keyword], words, {})
        elif keyword == "EDGE":
            self._take_diameters(words)
        elif self.awaits_reply and (keyword == "J1BEAM" or re.search(r"\d\.\d|\*|^0$", text)):
            self._take_reply(words)

    def _take_fixed(self, layout: RollLayout, words: list[str], keys: dict[str, str | float] | None) -> None:
        if self.layout is None and sum(bool(_RESULT.search(word)) for word in words) < 2:
            return
        own = [column.name for column in layout.columns if column.is_key]
        # A word such as ZERO is no number to compare.
        names = [column.name for column in layout.columns[len(own) :] if column.name != "kind"]
        cells = [word for word in words[len(own) :] if word not in ("ZERO", "PEAK")]
        if len(words) <= len(own):
            return
        is_placed = keys is not None and (not own or _numbers(" ".join(words[: len(own)]).replace(",", "?")))
        self._add(
            layout.table, {**(keys or {}), **dict(zip(own, words, strict=False))} if is_placed else None, names, cells
        )
        if layout.answer:
            self.layout = None

    def _take_diameters(self, words: list[str]) -> None:
        if not re.fullmatch(r"\d\d?\.\d*", words[0]) or not _RESULT.search(" ".join(words[1:])):
            if sum(bool(_RESULT.search(word)) for word in words) > 1:
                self._add("diameters", None, ("df_over_lambda",), ())
            return
        given = re.findall(r"TAPER ?= ?([-+\d., ]+)", self.constants)
        tapers = (_numbers(given[-1]) if given else None) or Edge.edge_tapers_db
        for position, taper in enumerate(tapers, 1):
            cells = [words[position]] if len(words) == len(tapers) + 1 else []
            self._add("diameters", {"theta_f_deg": words[0], "edge_taper_db": taper}, ("df_over_lambda",), cells)

    def _take_reply(self, words: list[str]) -> None:
        if self.keyword == "J1BEAM" and "null_shift_pct" not in self.beam_cells:
            self.beam_cells["null_x"] = words[0] if len(words) == 3 else "?"
            return
        self.awaits_reply = False
        if self.keyword == "BES":
            self._add("lobe_power", self._keys("x1", "x2"), ("integral",), words)
        elif self.keyword == "BES2":
            self._add("envelope_power", self._keys("n"), ("integral",), words)
        elif self.keyword == "INTER":
            self._add("intersection", self._keys("start_value"), ("root", "residual"), words)
        elif self.keyword == "J1BEAM":
            aperture, above = self._keys("d_over_lambda", "blockage"), ("null_x", "null_u", "null_shift_pct")
            keys = {"h": self.h, **aperture} if aperture and self.h is not None else None
            columns = (*above, *(column.name for column in roll_columns.BEAM_ROW))
            self._add("beam", keys, columns, [*(self.beam_cells.get(name, "") for name in above), *words])
