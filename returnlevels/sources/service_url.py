"""The address of an agency's web service, as given in the settings."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator


def _checked(url: str) -> str:
    parts = urlsplit(url.strip())
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("the address must begin with https:// or http:// and name a host")
    # Settings are published with each release, so they must hold no secret.
    if "@" in parts.netloc or parts.query or parts.fragment:
        raise ValueError("the address must not hold a password, a key or a query")
    return parts.geturl().rstrip("/").removesuffix("/collections")


ServiceUrl = Annotated[str, AfterValidator(_checked)]
