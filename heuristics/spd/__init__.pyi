from .adversary import Adversary as Adversary
from .discovery import Discovery as Discovery
from .lazy import greedy as greedy
from .lazy import lazy_alternate as lazy_alternate
from .lazy import lazy_bisection as lazy_bisection
from .lazy import lazy_forward as lazy_forward
from .lazy import lazy_reverse as lazy_reverse
from .two_fronts import bidirectional as bidirectional
