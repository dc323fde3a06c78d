import gzip

import pytest

from returnlevels.sources.ghcnd.packing import gunzip
from returnlevels.sources.retrying import DownloadError


def test_a_small_file_that_unpacks_to_too_much_is_refused():
    with pytest.raises(DownloadError, match="limit of 256 MiB"):
        gunzip(gzip.compress(bytes(2**24)) * 1000)


def test_a_real_interrupted_download_is_refused(shared):
    with pytest.raises(DownloadError, match="cut off"):
        gunzip((shared / "data/ghcnd-extra/interrupted-download.csv.gz").read_bytes())
