from . import arcflags as arcflags
from . import balanced as balanced
from . import median_path as median_path
from . import spd as spd
from .base import Reduction as Reduction
