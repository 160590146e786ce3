from . import cpsat as cpsat
from . import ilp as ilp
from . import part_enumeration as part_enumeration
from . import peel as peel
from . import portfolio as portfolio
from . import totals as totals
from .counting import PartCounts as PartCounts
from .counting import part_counts as part_counts
