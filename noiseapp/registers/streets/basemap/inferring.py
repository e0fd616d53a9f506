"""Draws a town from its addresses alone. They line both sides of each street, so the street runs between them.

Everything here is in metres, and works on many streets at once.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree

#: The addresses of one street in a square of this side make one node.
_CELL = 20
_NEIGHBOURS = 12
#: How far a node looks for others to find its direction, and the widest gap that a street is drawn across.
_REACH, _WIDEST_GAP = 130, 260
#: Nodes that stray further than this from a line are a farm's or an estate's, and show no street.
_WIDEST_SCATTER = 22
#: How far a street's end is drawn on to meet another street.
_TO_THE_CORNER = 55
#: The register's points are at the gate. A house is drawn at least this far from the middle of its street.
_SETBACK = 12


class Inferred(NamedTuple):
    lines: Any
    #: Each line's street.
    streets: Any
    #: For each address: where its house is drawn, and its street's direction there in radians.
    houses: Any
    angles: Any


def infer(xy: Any, streets: Any) -> Inferred:
    """Return the streets' lines, given each address's position and the number that stands for its street."""
    cells = ((xy - xy.min(axis=0)) // _CELL).astype(np.int64)
    keys = streets.astype(np.int64) << 42 | cells[:, 0] << 21 | cells[:, 1]
    _, firsts, node_of, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
    nodes = np.column_stack([np.bincount(node_of, axis) / counts for axis in xy.T])
    owners = streets[firsts]
    nodes, along, scatter = _straightened(nodes, owners)
    nodes, along, _ = _straightened(nodes, owners)
    usable = scatter < _WIDEST_SCATTER
    ends = _links(nodes, owners, along, usable)

    across = along[node_of] @ [[0, 1], [-1, 0]]
    aside = ((xy - nodes[node_of]) * across).sum(axis=1)
    back = np.sign(aside) * (_SETBACK - abs(aside)).clip(0) * usable[node_of]
    angles = np.arctan2(along[:, 1], along[:, 0])[node_of]
    return Inferred(*_lines(nodes[ends], owners[ends[:, 0]]), xy + across * back[:, None], angles)


def _nearest(nodes: Any, owners: Any, reach: float) -> tuple[Any, Any]:
    """Return each node's nearest on its own street, itself first, and which of those places are filled."""
    apart = np.column_stack([nodes, owners * 2.0 * reach])
    distances, others = KDTree(apart).query(apart, _NEIGHBOURS, distance_upper_bound=reach)
    found = np.isfinite(distances)
    return np.where(found, others, 0), found


def _straightened(nodes: Any, owners: Any) -> tuple[Any, Any, Any]:
    """Move each node onto the line that best fits its neighbours. Return it, the line's direction and their scatter.

    A node with no neighbour has no direction, which is given as zeros.
    """
    others, found = _nearest(nodes, owners, _REACH)
    weights = found / found.sum(axis=1, keepdims=True)
    middles = np.einsum("nk,nkd->nd", weights, nodes[others])
    offsets = nodes[others] - middles[:, None]
    spreads, axes = np.linalg.eigh(np.einsum("nk,nki,nkj->nij", weights, offsets, offsets))
    along = axes[:, :, 1] * found[:, 1:2]
    moved = middles + along * ((nodes - middles) * along).sum(axis=1, keepdims=True)
    return moved, along, np.sqrt(spreads[:, 0].clip(0))


def _links(nodes: Any, owners: Any, along: Any, usable: Any) -> Any:
    """Return the pairs of nodes that the streets join: the shortest tree whose long steps keep to their direction."""
    others, found = _nearest(nodes, owners, _WIDEST_GAP)
    starts, ends = found.nonzero()[0], others[found]
    steps = nodes[ends] - nodes[starts]
    lengths = np.hypot(*steps.T)
    ahead = [abs((steps * along[each]).sum(axis=1)) >= 0.93 * lengths for each in (starts, ends)]
    alone = ~along.any(axis=1)
    straight = ahead[0] & (ahead[1] | alone[ends])
    good = (starts != ends) & usable[starts] & usable[ends] & (straight | (lengths < 2 * _CELL))
    graph = coo_array((lengths[good] + 1, (starts[good], ends[good])), shape=(len(nodes), len(nodes)))
    pairs = np.column_stack(minimum_spanning_tree(graph).nonzero())
    degrees = np.bincount(pairs.ravel(), minlength=len(nodes))[pairs]
    return pairs[(degrees.min(axis=1) > 1) | (degrees.max(axis=1) < 3)]  # without the spurs of one step


def _lines(steps: Any, owners: Any) -> tuple[Any, Any]:
    if not len(steps):
        return np.empty(0, object), owners
    order = owners.argsort()
    streets, groups = np.unique(owners[order], return_inverse=True)
    joined = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(steps[order]), indices=groups))
    lines, of = shapely.get_parts(shapely.simplify(joined, 5, preserve_topology=False), return_index=True)
    long = shapely.length(lines) > _CELL
    return lines[long], streets[of[long]]


def to_the_corners(lines: Any) -> Any:
    """Draw each line on to the street that crosses just ahead, since the last house stands short of the corner."""
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    lasts = np.append(firsts[1:], len(xy)) - 1
    tips = np.concatenate([firsts, lasts])
    ahead = xy[tips] - xy[np.concatenate([firsts + 1, lasts - 1])]
    ahead /= np.hypot(*ahead.T)[:, None].clip(1e-9)
    rays = shapely.linestrings(np.stack([xy[tips], xy[tips] + ahead * _TO_THE_CORNER], axis=1))
    targets, whose = np.concatenate([lines, rays]), np.concatenate([np.arange(len(lines)), owners[tips]])
    ray, target = shapely.STRtree(targets).query(rays, predicate="intersects")
    ray, target = (each[owners[tips][ray] != whose[target]] for each in (ray, target))
    gaps = np.full(len(tips), np.inf)
    crossings = shapely.intersection(rays[ray], targets[target])
    np.fmin.at(gaps, ray, shapely.distance(shapely.points(xy[tips][ray]), crossings))
    xy[tips] += ahead * np.where(np.isfinite(gaps), gaps, _CELL / 2)[:, None]
    return shapely.linestrings(xy, indices=owners)
