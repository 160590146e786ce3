from . import checker as checker
from . import prover as prover
