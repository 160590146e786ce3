from . import flows as flows
from . import frontier as frontier
from . import loads as loads
