"""Stacks to systems: the measure distribution of Ooloi's ADR-0037, solved exactly."""

from castoff.systems.casting import distribute, greedy, nearby, optimal, priced
from castoff.systems.editing.differences import Change
from castoff.systems.editing.editor import Editor
from castoff.systems.layout import Layout, System
from castoff.systems.model import Preferences, Section, Stack
from castoff.systems.score import Score

__all__ = [
    "Change",
    "Editor",
    "Layout",
    "Preferences",
    "Score",
    "Section",
    "Stack",
    "System",
    "distribute",
    "greedy",
    "nearby",
    "optimal",
    "priced",
]
