"""The Prefect flow, for use alone or inside other flows."""

import os

from returnlevels.tasks.prefect_settings import DEFAULTS

# Prefect reads these when it is imported. A user's own choice stands.
os.environ.update({name: value for name, value in DEFAULTS.items() if name not in os.environ})

from returnlevels.flows.nightly import publish_return_levels
from returnlevels.flows.summary import Summary

__all__ = ["Summary", "publish_return_levels"]
