from . import packing as packing
from . import portfolio as portfolio
from . import weights as weights
