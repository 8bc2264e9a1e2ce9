"""The official figures and the papers' printed tables, as pandas objects."""

from lib.data._bundled import (
    abroad,
    chile,
    icovid,
    pcr_tests,
    populations,
    printed,
    quarantines,
    regions,
    serial_interval,
)

__all__ = [
    "abroad",
    "chile",
    "icovid",
    "pcr_tests",
    "populations",
    "printed",
    "quarantines",
    "regions",
    "serial_interval",
]
