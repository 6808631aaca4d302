"""Hands the solver's `tracing` events to the logger `ateam`."""

import json
import logging

from . import _native

_LOGGER = logging.getLogger("ateam")
# `logging` has no level for each step and each item.
_LEVELS = {"TRACE": 5, "DEBUG": logging.DEBUG, "INFO": logging.INFO}


def follow_level() -> None:
    """Above INFO nothing is traced, as whatever matters is a warning already."""
    _native.set_log_level(next((name for name, level in _LEVELS.items() if _LOGGER.isEnabledFor(level)), "off"))


def forward() -> None:
    for event in map(json.loads, _native.take_log()):
        fields = {**event.get("span", {}), **event["fields"]}
        fields.pop("name", None)
        message = fields.pop("message", "")
        details = " ".join(f"{key}={value}" for key, value in fields.items())
        _LOGGER.log(_LEVELS.get(event["level"], logging.WARNING), "%s %s", message, details, extra={"fields": fields})
