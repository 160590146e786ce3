from .connected.counting import PartCounts as PartCounts
from .connected.counting import part_counts as part_counts
from .export import export_ilp as export_ilp
from .result import Interrupted as Interrupted
from .result import Progress as Progress
from .result import Result as Result
from .solving import solve as solve
