"""Pictures of regions, graphs, completions and residuals. They use floats, and decide nothing."""

from semialg.plot.bipartite import graph_tikz, plot_graph
from semialg.plot.curves import plot_completions
from semialg.plot.region import plot_region
from semialg.plot.residuals import plot_residuals

__all__ = ["graph_tikz", "plot_completions", "plot_graph", "plot_region", "plot_residuals"]
