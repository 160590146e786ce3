from . import cell_search as cell_search
from . import cpsat as cpsat
from . import ilp as ilp
from . import portfolio as portfolio
from . import table as table
