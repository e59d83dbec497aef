"""Every pattern of a shape, up to symmetry, with its invariants."""

from semialg.atlas.classes import PatternClass, pattern_classes
from semialg.atlas.summary import AtlasSummary
from semialg.atlas.write import write_atlas

__all__ = ["AtlasSummary", "PatternClass", "pattern_classes", "write_atlas"]
