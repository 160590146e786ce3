"""Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs"."""

from . import errata, lemmas

CLAIMS = (*lemmas.CLAIMS, *errata.CLAIMS)
