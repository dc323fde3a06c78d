"""The Prefect flow, for use alone or inside other flows."""

import os

# Prefect reads these when it is imported. A user's own choice stands.
os.environ.setdefault("DO_NOT_TRACK", "1")
os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS", "180")

from returnlevels.flows.nightly import publish_return_levels
from returnlevels.flows.summary import Summary

__all__ = ["Summary", "publish_return_levels"]
