"""The tables in which each layer says what it offers for a problem, and the types of their entries.

The built-in problems are entered in them as yours can be: ``portfolio.register(MyProblem, lambda: ...)``.
"""

from ..heuristics.algorithm import Algorithm, Outcome
from ..heuristics.catalogue import algorithms
from ..instances.definition.per_problem import PerProblem
from ..instances.problems import least_value
from ..models.catalogue import portfolio
from ..models.portfolio import Method, Portfolio
from ..models.run import Run
from .domains.catalogue import recipe
from .domains.draws import Draw
from .domains.recipe import Recipe
from .pictures.canvas import Canvas
from .pictures.painters import painter
from .proofs.cnf import encoders
from .proofs.cnf.formula import Formula

__all__ = [
    "Algorithm",
    "Canvas",
    "Draw",
    "Formula",
    "Method",
    "Outcome",
    "PerProblem",
    "Portfolio",
    "Recipe",
    "Run",
    "algorithms",
    "encoders",
    "least_value",
    "painter",
    "portfolio",
    "recipe",
]
