from . import method as method
from . import packing as packing
from . import weights as weights
