import gzip
import hashlib
import json
import random
import zlib

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from returnlevels.errors import RunError
from returnlevels.storage.cache import Cache, Checksums, Copy

BODY = b"an invented record\n" * 50


def copy_of(body, **options):
    return Copy.of(body, Checksums.of(body), **options)


@pytest.fixture
def cache(tmp_path):
    cache = Cache(tmp_path)
    cache.prepare()
    cache.keep_copy("key", copy_of(BODY))
    return cache


def version_of(cache):
    return json.loads((cache.folder / "format.json").read_text())["format_version"]


def test_a_copy_opens_with_the_standard_library(cache):
    (path,) = cache.folder.glob("*/*.copy")
    seal, content = path.read_bytes().split(b"\n", 1)
    header, packed = content.split(b"\n", 1)
    assert int(seal, 16) == zlib.crc32(content)
    assert json.loads(header)["key"] == "key"
    assert gzip.decompress(packed) == BODY == cache.copy("key").body()


def test_a_download_in_several_members_is_read_whole(cache):
    cache.keep_copy("key", copy_of(BODY * 2, packed=gzip.compress(BODY) * 2))
    assert cache.copy("key").body() == BODY * 2


SIZES = st.integers(0, 100_000)


@given(SIZES, st.lists(st.tuples(SIZES, st.integers(0, 20_000), st.binary()), max_size=4))
def test_a_copy_holds_the_last_download_wherever_that_was_edited(size, edits):
    body = random.Random(size).randbytes(size)
    copy = copy_of(body)
    for start, cut, new in edits:
        body = body[:start] + new + body[start + cut :]
        copy = copy_of(body, before=copy)
    assert gzip.decompress(copy.packed) == body == copy.body()
    assert copy.checksum == hashlib.sha256(body).hexdigest()


def test_only_the_end_of_a_record_that_grew_is_packed(cache, monkeypatch):
    body, sizes = BODY * 200, []
    cache.keep_copy("key", copy_of(body))
    monkeypatch.setattr(
        "returnlevels.storage.cache._gzip",
        lambda part: sizes.append(len(part)) or gzip.compress(part),
    )
    assert copy_of(body + b"more", before=cache.copy("key")).body() == body + b"more"
    assert sum(sizes) < len(body) / 5


def test_format_1_is_read_as_it_is_and_damage_in_it_noticed(cache):
    (path,) = cache.folder.glob("*/*.copy")
    header = {"checksum": "", "size": len(BODY), "retrieved_at": "2026-01-01", "validators": None}
    content = json.dumps(header).encode() + b"\n" + pa.compress(BODY, "zstd", asbytes=True)
    stored = hashlib.sha256(content).hexdigest().encode() + b"\n" + content
    path.write_bytes(stored)
    (cache.folder / "format.json").write_text('{"format_version": 1}')

    cache.prepare()
    assert (version_of(cache), path.read_bytes(), cache.copy("key").body()) == (2, stored, BODY)
    path.write_bytes(stored[:-1])
    assert cache.copy("key") is None


def test_a_newer_format_is_refused_and_left_as_it_is(cache):
    (cache.folder / "format.json").write_text('{"format_version": 3}')
    with pytest.raises(RunError, match="format 3, newer than the format 2"):
        cache.prepare()
    assert version_of(cache) == 3
