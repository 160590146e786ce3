"""Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs"."""

from . import errata, lemmas, outerplanar

CLAIMS = (*lemmas.CLAIMS, *errata.CLAIMS, *outerplanar.CLAIMS)
