from . import cpsat as cpsat
from . import flow_search as flow_search
from . import ilp as ilp
from . import pieces as pieces
from . import portfolio as portfolio
from . import table as table
