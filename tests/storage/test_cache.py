import gzip
import hashlib
import json
import zlib

import pyarrow as pa
import pytest

from returnlevels.errors import RunError
from returnlevels.storage.cache import Cache, Copy

BODY = b"an invented record\n" * 50


@pytest.fixture
def cache(tmp_path):
    cache = Cache(tmp_path)
    cache.prepare()
    cache.keep_copy("key", Copy.of(BODY, "checksum", None))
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
    cache.keep_copy("key", Copy.of(BODY * 2, "checksum", None, gzip.compress(BODY) * 2))
    assert cache.copy("key").body() == BODY * 2


def test_format_1_is_read_as_it_is_and_damage_in_it_noticed(cache):
    (path,) = cache.folder.glob("*/*.copy")
    content = path.read_bytes().split(b"\n")[1] + b"\n" + pa.compress(BODY, "zstd", asbytes=True)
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
