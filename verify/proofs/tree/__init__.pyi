from . import checker as checker
from . import prover as prover
from . import scope as scope
