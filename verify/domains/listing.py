"""All that one of our strategies ranges over, by increasing size."""

from collections.abc import Iterator

from .domain import Domain
from .graphs import Graphs


def cases_by_size(domain: Domain | Graphs) -> Iterator[tuple[int, Iterator[object]]]:
    """Each size that can be listed, with its graphs or problems. None stands for one that was rejected."""
    graphs = domain.graphs if isinstance(domain, Domain) else domain
    for n in graphs.sizes:
        members = graphs.family.members(n)
        if members is None:
            return
        every_order = n <= domain.orders_to
        networks = (net for edges in members for net in graphs.variants(n, edges, every_order=every_order))
        if isinstance(domain, Domain):
            yield n, (domain.instance(case) for network in networks for case in domain.cases_on(network))
        else:
            yield n, (network.to_networkx() for network in networks)
