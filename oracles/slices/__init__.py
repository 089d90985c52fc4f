"""The slices oracle: 1-parameter barcodes along monotone paths through the grid."""

from .oracle import SlicesOracle

__all__ = ["SlicesOracle"]
