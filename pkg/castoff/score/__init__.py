"""Scores on pages: systems are broken first, and pages second."""

from castoff.score.casting import cast_off
from castoff.score.page import Margins, Page
from castoff.score.result import PagedLayout, Placement, SetPage, Turn

__all__ = ["Margins", "Page", "PagedLayout", "Placement", "SetPage", "Turn", "cast_off"]
