"""Archives and tape images: their files, their damage, and their limits."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from deckrun.cards.containers import members
from deckrun.cards.file_bytes import load_bytes
from deckrun.core.errors import InputError

CARDS = ["PLARY   IAPTFL=1 XEDGE=8.0", "", "FFT2DX  -"]
TEXT = "".join(f"{card}\n" for card in CARDS).encode()
MARK = None


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def tarred(files, links=(), link_type=tarfile.SYMTYPE):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
        for name, target in links:
            entry = tarfile.TarInfo(name)
            entry.type, entry.linkname = link_type, target
            archive.addfile(entry)
    return stream.getvalue()


def simh(blocks, padding=b"\0"):
    def framed(block):
        length = struct.pack("<I", len(block))
        return length + block + padding * (len(block) % 2) + length

    return b"".join(bytes(4) if block is MARK else framed(block) for block in blocks)


def aws(blocks, piece_bytes=65535, compression=0):
    image, previous = b"", 0
    for block in blocks:
        pieces = [block[at : at + piece_bytes] for at in range(0, len(block), piece_bytes)] if block else [b""]
        for number, piece in enumerate(pieces, 1):
            flags = 0x80 * (number == 1) | 0x20 * (number == len(pieces)) | compression if block else 0x40
            image += struct.pack("<HHBB", len(piece), previous, flags, 0) + piece
            previous = len(piece)
    return image


def records(lines, width=80, encoding="ascii"):
    return [line.ljust(width).encode(encoding) for line in lines]


def format_v(lines):
    body = b"".join(struct.pack(">HH", len(line) + 4, 0) + line.encode("cp037") for line in lines)
    return struct.pack(">HH", len(body) + 4, 0) + body


def labelled(block, width):
    header = records(["VOL1TAPE01", "HDR1MY.DECK", f"HDR2F{len(block):05}{width:05}"], encoding="cp037")
    return [*header, MARK, block, MARK, *records(["EOF1MY.DECK", "EOF2F"], encoding="cp037"), MARK]


FILES = {
    "cards": records(CARDS),
    "EBCDIC cards": records(CARDS, encoding="cp037"),
    "blocked cards": [b"".join(records(CARDS[:2])), *records(CARDS[2:])],
    "printer lines of 133": [b"".join(records(CARDS, 133))],
    "lines of 120, in a block that 80 divides too": [b"".join(records(CARDS * 2, 120))],
    "trimmed cards": [(card or " ").encode() for card in CARDS],
    "format V": [format_v(CARDS)],
    "format D": [b"".join(b"%04d%s" % (len(card) + 4, card.encode()) for card in CARDS) + b"^^^"],
    "a stream of text": [TEXT[:10], TEXT[10:]],
    "labels": labelled(b"".join(records(CARDS, 50, "cp037")), 50),
}


@pytest.mark.parametrize("image", [simh, aws])
@pytest.mark.parametrize("form", FILES)
def test_each_file_of_a_tape_is_read_as_its_lines(image, form):
    text = TEXT * 2 if "120" in form else TEXT
    found = members("t", image([*FILES[form], MARK, *FILES[form], MARK, MARK]))
    assert found == [("file-001", text), ("file-002", text)]


@pytest.mark.parametrize(
    "image",
    [
        simh([MARK, *records(CARDS, 81)]),
        simh(records(CARDS, 81), padding=b""),
        b"\xfe\xff\xff\xff" + simh(records(CARDS)) + b"\xff\xff\xff\xff" + b"past the end",
        aws([MARK, *records(CARDS)], piece_bytes=32),
        aws(map(zlib.compress, records(CARDS)), compression=1),
        aws(map(bz2.compress, records(CARDS)), compression=2),
    ],
    ids=["odd lengths", "E11", "gap and end of medium", "blocks in pieces", "HET zlib", "HET bzip2"],
)
def test_the_variants_of_framing(image):
    assert members("t", image) == [("file-001", TEXT)]


def test_a_file_beyond_the_double_mark_is_not_passed_over():
    assert len(members("t", simh([*records(CARDS), MARK, MARK, *records(CARDS)]))) == 2


def test_containers_inside_containers_are_folders():
    archive = tarred({"./a/roll": TEXT, "b.gz": gzip.compress(b"b")})
    tape = simh([archive[at : at + 5120] for at in range(0, len(archive), 5120)])
    found = members("box", zipped({"dir/": b"", "dir\\t.tap": tape, "c.xz": lzma.compress(tarred({"d": b"d"}))}))
    assert found == [("dir/t.tap/file-001/a/roll", TEXT), ("dir/t.tap/file-001/b.gz/b", b"b"), ("c.xz/d", b"d")]


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_takes_the_containers_name(compress):
    assert members("old/ROLL.LST.GZ", compress(TEXT)) == [("ROLL.LST", TEXT)]


def test_names_are_relative_and_distinct_and_links_stay_inside():
    archive = tarred(
        {"../../a": b"1", "/a": b"2", "C:\\a": b"3", "d/e": b"4"},
        [("d/f", "../h"), ("g", "../elsewhere"), ("h", "d/e")],
    )
    assert members("t", archive) == [
        ("a", b"1"),
        ("a-2", b"2"),
        ("a-3", b"3"),
        ("d/e", b"4"),
        ("d/f", b"4"),
        ("g", b""),
        ("h", b"4"),
    ]


def test_documents_that_are_zips_stay_what_they_are():
    import openpyxl

    arrays, workbook = io.BytesIO(), io.BytesIO()
    np.savez(arrays, a=np.zeros(3))
    openpyxl.Workbook().save(workbook)
    ods = zipped({"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "content.xml": b""})
    for document in (arrays.getvalue(), workbook.getvalue(), ods):
        assert members("a.zip", document) is None
        assert members("a.zip", document[:-30]) is None
        assert members("a.npz", zipped({"inner": document}, zipfile.ZIP_STORED)) == [("inner", document)]


@pytest.mark.parametrize("encoding", ["ascii", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp037"])
def test_text_is_no_container_whatever_its_name(encoding):
    assert members("deck.tap", (TEXT.decode() * 40).encode(encoding)) is None


def changed(data, at, byte):
    return data[:at] + bytes([byte]) + data[at + 1 :]


def wiped(data, at):
    return data[:at] + bytes(512) + data[at + 512 :]


TWO = {"a": TEXT, "b": TEXT}
STORED = zipped(TWO, zipfile.ZIP_STORED)
TAPE = simh(records(CARDS))
DAMAGED = {
    "zip archive is damaged or cut short": STORED[:-30],
    "zip archive is damaged .*CRC": changed(STORED, 35, 0),
    "needs a password for a": changed(STORED, STORED.index(b"PK\x01\x02") + 8, 1),
    "compressed file is damaged or cut short": gzip.compress(TEXT)[:-9],
    "tar archive is damaged or cut short at byte 1,024": changed(tarred(TWO), 1030, 65),
    "tar archive is damaged or cut short at byte 2,560": tarred({"a": bytes(2048), "b": TEXT})[:2600],
    "tar archive is damaged or cut short at byte 512": wiped(tarred({"z": b"", **TWO}), 512),
    "compressed file is damaged or cut short: its stream has no end": bz2.compress(TEXT) + bz2.compress(TEXT)[:-9],
    "compressed file is damaged before byte": b"\x1f\x9d\x90" + b"\xff" * 9,
    "SIMH tape image is damaged or cut short: the block at byte 272": TAPE + bytes(8) + TAPE[:50],
    "SIMH tape image is damaged or cut short: the block at byte 268": TAPE + bytes(4) + b"LOST LENGTH" + TAPE,
    "AWS tape image is damaged or cut short: the block at byte 270": aws([*records(CARDS), MARK, MARK, TEXT])[:-9],
    "SIMH tape image is damaged or cut short: the block at byte 176": TAPE[:-10],
    "byte 88 is marked as misread": changed(changed(TAPE, 91, 0x80), 175, 0x80),
    "AWS tape image is damaged or cut short: the block at byte 172": aws(records(CARDS))[:-10],
    "another reel": simh([*records(CARDS), MARK, *records(["EOV1MY.DECK"]), MARK]),
    "/inner: this SIMH tape image": zipped({"inner": TAPE[:-10]}),
    "the limit is 4 levels": zipped({"a": zipped({"b": zipped({"c": zipped({"d": STORED})})})}),
}


def old_tar(name, kind=b"0", signed=False):
    """Return an archive of one file, whose header has no mark."""
    header = bytearray(
        name.ljust(100, b"\0") + b"0000644\0" * 3 + b"%011o\0" % len(TEXT) + b"0" * 11 + b"\0" + b" " * 8
    )
    header += kind
    header[148:155] = b"%06o\0" % sum(memoryview(header).cast("b" if signed else "B"))
    return bytes(header).ljust(512, b"\0") + TEXT.ljust(1536, b"\0")


def of_class(number, block):
    word = struct.pack("<I", number << 28 | len(block))
    return word + block + bytes(len(block) % 2) + word


ONE = tarred({"a": TEXT})
ENDED_TAPE = simh([*records(CARDS), MARK, MARK])
SOUND = {
    "tar with no end": ONE[:1024],
    "tar with one block of zeros, then its buffer": ONE[:1536] + ONE[:1024],
    "tar with a stale tail": ONE[:2048] + TEXT * 40,
    "tar with a signed checksum": old_tar(b"caf\xe9", signed=True),
    "tar with a label": old_tar(b"reel 17", b"V")[:1024] + ONE,
    **{
        f"{library.__name__} in two streams, then {tail[:1]}": library.compress(TEXT[:9])
        + library.compress(TEXT[9:])
        + tail
        for library in (gzip, bz2, lzma)
        for tail in (b"\0", b"\x1a" * 97, TEXT)
    },
    **{
        f"SIMH class {n}": of_class(n, b"odd") + TAPE[:88] + of_class(n, b"note") + TAPE[88:] for n in (1, 6, 9, 13, 14)
    },
    "SIMH private marker": b"\1\0\0\x70" + TAPE,
    "SIMH long gap": b"\xff\xff" + b"\xfe\xff\xff\xff" * 1200 + TAPE,
    "SIMH padded after a mark": ENDED_TAPE[:-4] + b"\x1a" * 50,
    "SIMH with a stale tail": ENDED_TAPE + TEXT,
    "SIMH with tar and no mark": simh([ONE]),
    "AWS padded": aws([*records(CARDS), MARK]) + bytes(50),
    "AWS with a stale tail": aws([*records(CARDS), MARK, MARK]) + TEXT,
    "ANSI padding with no label": simh([b"".join(records(CARDS)).ljust(512, b"^"), MARK]),
    "macOS": zipped({"a": TEXT, "__MACOSX/._a": b"\0\5\x16\7", "d/.DS_Store": b"\0\0\0\1Bud1"}),
    "a deck with a name like macOS's": tarred({"._a": TEXT}),
}


@pytest.mark.parametrize("form", SOUND)
def test_what_tar_gzip_or_simh_would_open_is_opened(form):
    assert [member.data for member in members("box", SOUND[form])] == [TEXT]


NUMBERS = np.linspace(0.1, 4, 40).tobytes()
FOREIGN = {
    "Fortran records": simh([NUMBERS, NUMBERS]),
    "Fortran records under a title": simh([b"WING 3, RUN 12", NUMBERS]),
    "a Fortran record, then text": simh([NUMBERS]) + TEXT,
    "a Fortran record, then zeros and text": simh([NUMBERS, MARK]) + TEXT,
    "one header of AWS": b"\x10\0\0\0\x80\0" + NUMBERS,
    "two bytes of gzip": b"\x1f\x8b" + NUMBERS,
    "a checksum, with a type that no old tar had": old_tar(b"a", b"g"),
}


@pytest.mark.parametrize("form", FOREIGN)
def test_a_file_that_only_starts_like_a_container_is_none(form):
    assert members("box", FOREIGN[form]) is None


def test_a_tape_whose_first_file_is_long_and_binary_may_pass_the_limit_of_a_deck(tmp_path):
    (tmp_path / "t").write_bytes(simh([*[NUMBERS] * 500, MARK, *records(CARDS), MARK]))
    assert members(*load_bytes(tmp_path / "t", limit_bytes=1000))[1] == ("file-002", TEXT)


@pytest.mark.parametrize("said", DAMAGED)
def test_damage_is_named(said):
    with pytest.raises(InputError, match=f"^box.*{said}"):
        members("box", DAMAGED[said])


@pytest.mark.parametrize(
    ("limit", "container", "said"),
    [
        ("unpacking_limits.MAX_UNPACKED_BYTES", gzip.compress(bytes(2**21)), "unpacks to more than"),
        (
            "unpacking_limits.MAX_UNPACKED_BYTES",
            zipped({"a": gzip.compress(TEXT), "b": TEXT * 2}),
            "unpacks to more than",
        ),
        *(
            ("unpacking_limits.MAX_UNPACKED_BYTES", tarred({"a": bytes(80)}, [("b", "a")], kind), "unpacks to more")
            for kind in (tarfile.SYMTYPE, tarfile.LNKTYPE)
        ),
        ("unpacking_limits.MAX_MEMBERS", zipped(dict.fromkeys(map(str, range(151)), b"")), "more than 150 files"),
        ("tapes.MAX_TAPE_BLOCKS", TAPE + bytes(600), "more than 150 blocks"),
    ],
    ids=["one stream", "all levels together", "symbolic links", "hard links", "files", "blocks"],
)
def test_limits(monkeypatch, limit, container, said):
    assert members("box", container)
    monkeypatch.setattr(f"deckrun.cards.containers.{limit}", 150)
    with pytest.raises(InputError, match=said):
        members("box", container)


@given(
    st.sampled_from([zipped(TWO), tarred(TWO)[:2560], gzip.compress(TEXT), TAPE, aws(FILES["labels"])]),
    st.integers(0, 2559),
    st.integers(0, 255),
)
def test_any_changed_byte_gives_files_or_a_message(container, at, byte):
    try:
        found = members("box", changed(container, at % len(container), byte))
    except InputError as error:
        assert str(error).startswith("box")
    else:
        assert found is None or all(member.name for member in found)
