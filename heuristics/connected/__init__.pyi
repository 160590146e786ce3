from . import annealing as annealing
from . import branching as branching
from .dynamic import cactus_dp as cactus_dp
from .dynamic import interval_dp as interval_dp
from .dynamic import simple_dp as simple_dp
from .outerplanar import outerplanar_dp as outerplanar_dp
from .recombination import recombine as recombine
