"""Plausible bugs that the claims must refute: the claim's id, what the bug does, and how to plant it."""

from typing import Any, NamedTuple

from optiproof.heuristics.arcflags import connected_cells, matching, stars_and_paths
from optiproof.heuristics.arcflags.trees import tree_approx
from optiproof.heuristics.balanced import exact_trees, load_tables, packing, signatures
from optiproof.heuristics.balanced.decomposition import Rounds
from optiproof.heuristics.balanced.tree_scheme import rounding_for
from optiproof.heuristics.connected.intervals import Intervals
from optiproof.heuristics.connected.outerplanar import ArcTraversal
from optiproof.heuristics.connected.simple import Simple
from optiproof.heuristics.connected.traversal import Traversal
from optiproof.heuristics.median_path import outerplanar as median
from optiproof.heuristics.median_path.trees import HangingTrees
from optiproof.heuristics.spd import Adversary, HiddenEdgeAdversary, StarAdversary, two_fronts
from optiproof.instances.generators import arcflags as flag_trees
from optiproof.instances.generators import balanced as hard_trees
from optiproof.instances.generators import spd as hard_lengths
from optiproof.instances.generators.median_path import hexagon_with_leaves
from optiproof.verify.claims.connected import checks, printed
from optiproof.verify.claims.spd import paper as spd_claims


class Mutant(NamedTuple):
    claim: str
    fault: str
    function: Any
    correct: str
    wrong: str


def _of(paper, names, *bug):
    return [Mutant(f"{paper}/{name}", *bug) for name in names.split()]


_SHARE = "share = -(-network.n // problem.k)"
_RUNS = "position * k // network.n"

# fmt: off
_ARCFLAGS = [
    ("table-1-stars", "leaves the last cell short", stars_and_paths.star,
     "position * k // len(leaves)", "position // -(-len(leaves) // k)"),
    ("theorem-8", "leaves the last cell short", stars_and_paths.path,
     _RUNS, "position // -(-network.n // k)"),
    ("theorem-9", "deals the nodes out in turn", stars_and_paths.path, _RUNS, "position % k"),
    ("theorem-6 theorem-7", "has one cell for everything", tree_approx, _SHARE, "share = network.n + 1"),
    ("lemma-1 theorem-6-upper-bound", "makes cells twice as large", tree_approx, _SHARE, f"{_SHARE} * 2"),
    ("theorem-5", "matches nothing", matching._match,
     "nx.bipartite.hopcroft_karp_matching(pairs, barring_ahead)", "{}"),
    ("theorem-5-ties", "refuses the least bound", matching.cycle_matching, "limit < cycle", "limit <= cycle"),
    ("theorem-10", "tries one first boundary", connected_cells.cycle_dp,
     "for start in range(n))", "for start in range(1))"),
    ("theorem-1", "allows one node more", flag_trees.arcflags_theorem_1, "bound + 1", "bound + 2"),
    ("theorem-2", "allows one node more", flag_trees.arcflags_theorem_2, "bound + 3", "bound + 4"),
    ("theorem-3", "has longer chains", flag_trees.arcflags_theorem_3,
     "12 * m * weight", "13 * m * weight + 9"),
    ("theorem-4", "forgets the source's limb", flag_trees.arcflags_theorem_4, "4 * x + rest", "2 * x + rest"),
    ("theorem-11", "counts a leaf too many", flag_trees.arcflags_theorem_11, "bound - 3", "bound - 2"),
    ("theorem-11-totals claim-1", "treats a leaf like an element", flag_trees.row_totals,
     "comb(bound - 1, 2)", "comb(bound, 2)"),
    ("theorem-12", "pads B only once", flag_trees.arcflags_theorem_12, "3 * padding", "padding"),
]

_BALANCED = [
    ("lemma-12 theorem-13 corollary-15 small-epsilon", "rounds twice as coarsely", rounding_for,
     "share, problem.epsilon", "share, 2 * problem.epsilon"),
    ("lemma-12 theorem-13 corollary-15", "has intervals twice as wide", packing.Rounding.geometric,
     "start *= 1 + epsilon", "start *= 1 + 2 * epsilon"),
    ("theorem-13 fixed-k", "lets no two pieces fill a bin", signatures._Search._thin,
     "signature[k] <= capacity", "signature[k] < capacity"),
    ("fixed-k", "forgets one part's minimum", load_tables._Tables.solve, "(self.sizes.least <= rest) & ", ""),
    ("easy-trees", "leaves room beside a centre", exact_trees._double_star,
     "[: sizes.limit]", "[: max(1, sizes.limit - 1)]"),
    ("greedy-packing", "never fills a bin", packing.first_fit, "room[position] < ", "room[position] <= "),
    ("theorem-14 theorem-16", "has a star for a hierarchy", Rounds._hierarchy,
     "2 ** self._rng.random()", "0"),
    ("lemma-3", "does not scale the stars", hard_trees.diameter_four_tree, "scale * weight", "weight"),
    ("lemma-6 theorem-8", "allows one edge more", hard_trees._spiders, "6 * source.m - 1", "6 * source.m"),
    ("lemma-7", "joins the legs", hard_trees.degree_seven_tree, "centres=True", "centres=False"),
    ("lemma-9 theorem-8", "has spiders one node short", hard_trees._spiders,
     "(tree, size,", "(tree, size - 1,"),
]

_CACTUS = [
    ("lemma-1", "skips a configuration", checks.lies_in_a_configuration, "range(m - 1)", "range(m - 2)"),
    ("lemma-2 theorem-1", "opens a cycle at one edge", printed.partition_sets,
     "range(1, len(cycle))", "range(1, 2)"),
    ("theorem-1", "closes no part of weight l", Simple.close, "x >= task.lower", "x > task.lower"),
    ("lemma-3", "adds the wrong end", printed.interval_rules, "a[1] + b[1]", "a[1] + b[0]"),
    ("lemma-5", "builds no part of weight u", printed.simple_rules, "x <= upper", "x < upper"),
    ("lemma-6-mended theorem-2", "merges across a gap", printed.interval_rules,
     "upper - lower", "upper - lower + 2"),
    ("lemma-7", "merges only equal weights", printed.interval_rules, "upper - lower", "0"),
    ("theorem-3", "walks back through any run", Intervals.explain,
     " and least + a <= self.task.upper and most + b >= self.task.lower", ""),
    ("theorem-4", "merges across a gap", Intervals.gap.fget, "lower + 1", "lower + 2"),
    ("theorem-5", "always pays for the opened edge", printed.cost_rules, "c * entry[2]", "c"),
    ("theorem-5 theorem-5-counted", "prices one end of an arc", Traversal._cycle,
     "weight + edges[j]", "weight"),
    ("theorem-6", "keeps one size for each weight", Simple.reduce, " and y <= size", ""),
    ("heaviest-part", "forgets the merged part", printed.heaviest_rules, "b[1], x)", "b[1])"),
    ("theorem-7", "counts only the last cut edge", Simple.border, "c + load", "load"),
    ("edge-weights-mended", "leaves out the edge that closes a cycle", Traversal._cycle,
     "self.inside(left[-1], edges[-1])", "left[-1]"),
    ("outerplanar", "encloses no closed part under an edge", ArcTraversal._arcs,
     "j < farthest.get(i, 0)", "i == 0"),
    ("outerplanar", "joins arcs that no edge connects", ArcTraversal._arcs,
     "if i in back[j]:  #", "if True:  #"),
    ("outerplanar", "passes through no node of an arc", ArcTraversal._arcs,
     "if m > i and", "if m == i + 1 and"),
    ("outerplanar", "prices an inner edge at one end", ArcTraversal._arcs, "-2 * back", "-back"),
    ("outerplanar-intervals", "merges only equal weights", Intervals.merge, "self.gap", "0"),
]

_MEDIAN_PATH = [
    ("outerplanar", "never turns within a block", median._anywhere, "if turn is not None:", "if False:"),
    ("outerplanar-fixed-ends", "ignores what hangs from a block", median.outerplanar_median_path,
     "sum(hanging[v] for v in block.cycle[1:])", "0"),
    ("tree-core", "ignores lengths on the way down", HangingTrees._peel,
     "(length * self.below[v] + self", "(self.below[v] + self"),
    ("property-1", "puts the leaves side by side", hexagon_with_leaves, "(3, 7)", "(1, 7)"),
]

_SPD = [
    ("lemma-3", "chooses epsilon without alpha", hard_lengths.small_length, "2 * alpha * n", "2 * n"),
    ("corollary-2", "starts the short edge at the source", spd_claims._corollary_2, "(side - 1, ", "(0, "),
    ("algorithm-1", "passes no side on", Adversary._reply, "for w in small:", "for w in small[:1]:"),
    ("lemma-4 theorem-1", "gives long edges at the source", Adversary._reply,
     "    return self.epsilon", "    return self.epsilon if self.source not in (u, v) else self.alpha"),
    ("lemma-5 theorem-2-tight", "skips the edge between the two nearest nodes", two_fronts.bidirectional,
     "left[u] = False", "left[u] = left[v] = False"),
    ("lemma-6 theorem-2", "bounds by one front only", two_fronts._through_unknown,
     "_sum(forward.distance(u), backward.distance(v))", "forward.distance(u)"),
    ("larger-alpha", "has long edges within alpha", hard_lengths.hidden_path, "3 * factor", "1"),
    ("other-graphs", "searches forward only", two_fronts.bidirectional, "backward.scan(v)", "[]"),
    ("star-adversary", "shortens the first edge of a star", StarAdversary._reply,
     "group == {edge}", "edge in group"),
    ("star-adversary", "shortens an edge of both stars", StarAdversary._reply,
     "self._short is None and ", ""),
    ("star-adversary", "watches only the source", StarAdversary._groups, " product(inner, [n - 1])", ""),
    ("star-adversary", "has long inner edges", StarAdversary._usual, "else self.epsilon", "else 1"),
    ("hidden-edge-adversary", "shows the edge at once", HiddenEdgeAdversary._reply,
     "group == {edge}", "edge in group"),
    ("hidden-edge-adversary", "has long edges within alpha", HiddenEdgeAdversary._usual,
     "3 * self.alpha", "self.alpha"),
    ("hidden-edge-adversary", "has a short star", HiddenEdgeAdversary._usual,
     "1 if u == self.source else ", ""),
]
# fmt: on

_PAPERS = {
    "arcflags": _ARCFLAGS,
    "balanced": _BALANCED,
    "cactus": _CACTUS,
    "median-path": _MEDIAN_PATH,
    "spd": _SPD,
}
MUTANTS = [mutant for paper, rows in _PAPERS.items() for row in rows for mutant in _of(paper, *row)]

WITHOUT_ALGORITHM = {
    "arcflags/corollary-1",
    "arcflags/cycle-all-or-nothing-connected",
    "arcflags/equation-1",
    "arcflags/figure-5",
    "arcflags/lemma-2",
    "arcflags/star-worst-case",
    "arcflags/table-1-directed-cycles",
    "arcflags/table-1-paths",
    "arcflags/theorem-5-conflicts",
    "arcflags/theorem-6-lower-bound",
    "arcflags/theorem-7-lower-bound-mended",
    "balanced/figure-1",
    "cactus/lemma-8",
    "median-path/biconnected",
    "median-path/property-2-positive",
    "median-path/property-2-some",
    "spd/corollary-1",
    "spd/lemma-1",
    "spd/lemma-2",
}
"""Claims about a problem's optimum, or about numbers. They run no algorithm and no construction."""
