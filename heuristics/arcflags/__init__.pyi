from .connected_cells import cycle_dp as cycle_dp
from .flags import FlaggedGraph as FlaggedGraph
from .flags import Query as Query
from .improvement import local_search as local_search
from .matching import cycle_matching as cycle_matching
from .stars_and_paths import path as path
from .stars_and_paths import star as star
from .trees import tree_approx as tree_approx
