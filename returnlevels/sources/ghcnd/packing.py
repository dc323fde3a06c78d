"""Unpacks NOAA's gzip files, with ISA-L because zlib would take half of a station's time."""

from isal import isal_zlib

from returnlevels.sources.retrying import DownloadError
from returnlevels.sources.transport import MAX_UNPACKED_BYTES

_MOST_GZIP_MEMBERS = 1000


def gunzip(body: bytes) -> bytes:
    """Refuses quickly what is too large, cut off or damaged."""
    parts, room = [], MAX_UNPACKED_BYTES
    while body.lstrip(b"\0"):
        unpacker = isal_zlib.decompressobj(isal_zlib.MAX_WBITS | 16)
        try:
            parts.append(unpacker.decompress(body, room + 1))
        except isal_zlib.error:
            raise DownloadError("the compressed data are damaged") from None
        room -= len(parts[-1])
        if room < 0:
            raise DownloadError(f"it unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
        if not unpacker.eof:
            raise DownloadError("the compressed data are cut off")
        if len(parts) > _MOST_GZIP_MEMBERS:
            raise DownloadError(f"it is packed in over {_MOST_GZIP_MEMBERS:,} pieces")
        body = unpacker.unused_data
    return b"".join(parts)
