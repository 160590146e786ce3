from . import branch_cut as branch_cut
from . import cpsat as cpsat
from . import depth_first as depth_first
from . import ilp as ilp
from . import portfolio as portfolio
