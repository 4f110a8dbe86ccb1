"""Archives that tar opens, and that its library in Python misreads."""

import tarfile

import pytest

from deckrun.cards.containers import members
from deckrun.core.errors import InputError

CARDS = b"DIPOLE D=0.6\n"


def entry(name, form=tarfile.GNU_FORMAT, times=b""):
    """Return a file's blocks. `tar -g` puts its times at byte 345 of the header."""
    info = tarfile.TarInfo(name)
    info.size = len(CARDS)
    blocks = info.tobuf(form)
    header = bytearray(blocks[-512:])
    header[345 : 345 + len(times)] = times
    header[148:156] = b" " * 8
    header[148:156] = b"%06o\0 " % sum(header)
    return blocks[:-512] + bytes(header) + CARDS.ljust(512, b"\0")


def opened(data):
    return [(path, content) for path, content in members("box", data)]


@pytest.mark.parametrize("name", ["old/cards", "old/" * 30 + "cards"])
def test_the_times_of_an_incremental_archive_are_no_folder(name):
    assert opened(entry(name, times=b"14000000000\0" * 2) + bytes(1024)) == [(name, CARDS)]


def test_the_start_of_a_long_posix_name_is_kept():
    name = "old/" * 30 + "cards"
    assert opened(entry(name, tarfile.USTAR_FORMAT)) == [(name, CARDS)]


@pytest.mark.parametrize("tail", [b"\n", b"stray", b"\x1a" * 128])
def test_a_stray_tail_in_place_of_the_end_blocks_is_ignored(tail):
    assert opened(entry("cards") + tail) == [("cards", CARDS)]


@pytest.mark.parametrize("kept", [5, 99, 100, 101, 105, 106, 300, 511])
def test_a_header_that_is_cut_short_is_no_stray_tail(kept):
    with pytest.raises(InputError, match="cut short at byte 1,024"):
        opened(entry("cards") + entry("lost")[:kept])
