from .annealing import local_search as local_search
from .baseline import greedy as greedy
from .outerplanar import outerplanar_median_path as outerplanar_median_path
from .trees import tree_core as tree_core
