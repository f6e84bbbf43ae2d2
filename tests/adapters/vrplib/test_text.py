import codecs
import gzip
import io
import sys

import pytest

from fair_assign_plugin import InputError
from fair_assign_plugin.adapters import text
from fair_assign_plugin.adapters.text import quoted, read_text
from support.vrp import refusal, saved

WORDS = "Zürich, 12 €\n3 4\n"


def pipe_in(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(tmp_path, codec, newline):
    assert read_text(saved(tmp_path, WORDS.replace("\n", newline).encode(codec))) == WORDS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Zürich\n".encode() + "café\n".encode("cp1252"), "Zürich\ncafé\n"),
        ("É» à côté".encode("cp1252"), "É» à côté"),  # its first two bytes are also UTF-8
        (b"caf\xe9 \x81 \x80", "café \x81 €"),
        (codecs.BOM_UTF8 * 2 + b"1 2\n\x1a", "1 2\n"),
    ],
)
def test_files_that_several_editors_touched(tmp_path, content, expected):
    assert read_text(saved(tmp_path, content)) == expected


def test_a_named_encoding_holds_unless_the_file_marks_its_own(tmp_path):
    for codec in ("cp1250", "utf-8-sig"):
        assert read_text(saved(tmp_path, "Łódź".encode(codec)), encoding="cp1250") == "Łódź"


@pytest.mark.parametrize(
    ("content", "encoding", "cause"),
    [
        (b"", None, "it is empty"),
        (codecs.BOM_UTF8 + b" \r\n", None, "it is empty"),
        (gzip.compress(b"NAME : x"), None, "it is compressed with gzip"),
        (b"PK\x03\x04abc", None, "it is a zip archive"),
        (bytes(range(256)), None, "it holds binary data"),
        (b"a\nb\xff", "utf-8", "line 2: it is not utf-8 text"),
        (b"abc", "klingon", 'unknown encoding "klingon"'),
    ],
)
def test_what_is_not_text_is_named(tmp_path, content, encoding, cause):
    assert refusal(tmp_path, content, read_text, encoding=encoding).startswith(cause)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="absent: there is no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="it is a folder"):
        read_text(tmp_path)


def test_standard_input_is_decoded_like_a_file(monkeypatch):
    pipe_in(monkeypatch, WORDS.encode("utf-16"))
    assert read_text("-") == WORDS


def test_the_size_limit_holds_for_files_and_pipes(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 5)
    assert read_text(saved(tmp_path, "12345")) == "12345"
    assert refusal(tmp_path, "123456", read_text) == "it is larger than the limit of 5 bytes"
    pipe_in(monkeypatch, b"123456")
    with pytest.raises(InputError, match="standard input: it is larger"):
        read_text("-")


def test_a_quotation_is_short_and_cannot_steer_a_terminal():
    assert quoted("\x1b[31mü") == '"\\u001b[31mü"'
    assert quoted("x" * 1000) == f'"{"x" * 40}..."'
