from . import arcflags as arcflags
from . import median_path as median_path
from . import spd as spd
