from . import cpsat as cpsat
from . import ilp as ilp
from . import portfolio as portfolio
from . import potentials as potentials
