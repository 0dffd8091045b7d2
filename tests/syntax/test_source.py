import os
import subprocess
import sys

import pytest

from neurolog.errors import NeurologError
from neurolog.syntax.reader import read_clauses
from neurolog.syntax.source import read_source, write_file

TEXT = "% café\nlikes(zoë, 'a €').\nq :-\n    r.\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "family.pl"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(path, encoding, line_end):
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_source(path).text == TEXT


def test_no_break_spaces_are_layout_outside_quotes():
    assert read_clauses("p(a,\xa0'\xa0').\xa0q\u202f:-\xa0r.") == read_clauses("p(a,'\xa0'). q:-r.")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (bytes(5000), "binary"),
        ("a(é).\n".encode() + "b(é).".encode("cp1252"), "2:3: the text is damaged or mixes"),
        ("a.\nb.".encode("utf-16")[:-1], "2:2: the text is damaged"),
    ],
)
def test_what_is_not_text_is_refused(path, data, words):
    path.write_bytes(data)
    with pytest.raises(NeurologError, match=words):
        read_source(path)


def test_missing_files_and_folders(path):
    path.touch()
    with pytest.raises(NeurologError, match=r"did you mean family\.pl"):
        read_source(path.with_name("famly.pl"))
    with pytest.raises(NeurologError, match="directory"):
        read_source(path.parent)
    for target in (path.parent, path.parent / "absent" / "a.pl", f"{path.parent}/absent/"):
        with pytest.raises(NeurologError, match="cannot write"):
            write_file(target, "a.")


def test_writing_keeps_links_and_permissions(path):
    path.touch(0o640)
    link = path.with_name("link.pl")
    link.symlink_to(path)
    write_file(link, TEXT)
    assert link.is_symlink()
    assert (read_source(path).text, path.stat().st_mode & 0o777) == (TEXT, 0o640)


def test_a_failed_write_leaves_the_file_whole(path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path.write_text("old.")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(NeurologError, match="no space left"):
        write_file(path, "new.")
    assert (path.read_text(), list(path.parent.iterdir())) == ("old.", [path])


def test_writing_to_redirected_standard_output(path):
    program = "from neurolog.syntax.source import write_file; write_file('/dev/stdout', 'b.')"
    path.write_text("a.")
    with path.open("a") as output:
        subprocess.run([sys.executable, "-c", program], stdout=output, check=True)
    assert path.read_text() == "a.b."
