"""Real scores, measured and drawn by Verovio. docs/scores.md is the guide."""

from castoff.score.bridge.paper import Paper
from castoff.score.bridge.piece import Edition, Piece
from castoff.score.bridge.proof import Figures, Proof

__all__ = ["Edition", "Figures", "Paper", "Piece", "Proof"]
