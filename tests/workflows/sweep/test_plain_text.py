"""A user's text reaches no terminal and no CSV file as an escape."""

from pathlib import Path

import pytest

ESCAPE = Path(__file__).parent / "cases" / "escape.toml"
NAMED_WING = r"""
[[wings]]
name = "w\u001b[2J\u009b\r"
corners = [{x_m = 0, y_m = 2, z_m = 5}, {x_m = 0, y_m = 4, z_m = 5}, {x_m = 0, y_m = 4, z_m = 7}]
"""
TITLE = "--set", "TITLE=t\x1b[2J\x9b\r\x07\u202e"
CORRECTED = "--model", "corrected"


def is_plain(text):
    return text.replace("\n", "").isprintable()


@pytest.mark.parametrize("output_format", ["table", "csv"])
def test_a_sector_heads_its_column_in_plain_text(command, output_format):
    code, out, err = command("sweep", ESCAPE, *CORRECTED, "--set", "ZS=200,240", "--format", output_format, "--jobs", 1)
    assert (code, "share_a?[2Jb" in out, is_plain(out + err)) == (0, True, True)


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["check"], "w?[2J"),
        (["run", *CORRECTED], "a?[2Jb"),
        (["run", *CORRECTED, "--table", "coverage", "--format", "csv"], "a?[2Jb"),
        (["sweep", "--format", "csv", "--jobs", 1], "t?[2J"),
        (["convert"], "[2Jb"),
    ],
)
def test_names_and_titles_stay_text(command, saved, arguments, shown):
    code, out, err = command(*arguments, saved(ESCAPE.read_text() + NAMED_WING, "named.toml"), *TITLE)
    assert (code, shown in out + err, is_plain(out + err)) == (0, True, True)
