from semialg import examples as examples
from semialg.algebra.polynomial import (
    Polynomial as Polynomial,
    RationalFunction as RationalFunction,
)
from semialg.algebra.real_algebraic import RealAlgebraic as RealAlgebraic
from semialg.algebra.sign_conditions import SignCondition as SignCondition
from semialg.atlas import pattern_classes as pattern_classes, write_atlas as write_atlas
from semialg.base.errors import (
    GaveUpError as GaveUpError,
    InputError as InputError,
    LimitError as LimitError,
    PartialWarning as PartialWarning,
    ReadingWarning as ReadingWarning,
    SemialgError as SemialgError,
    SmallCountWarning as SmallCountWarning,
    UndecidedError as UndecidedError,
)
from semialg.base.limits import limits as limits
from semialg.formats.export import export as export, save as save
from semialg.loading import load as load
from semialg.models.families.explicit import LogLinear as LogLinear
from semialg.models.families.model import Model as Model
from semialg.models.families.ranks import Mixture as Mixture
from semialg.models.matrix.block_sums import (
    block_sums as block_sums,
    contract as contract,
    entry_formulas as entry_formulas,
)
from semialg.models.shared.cells import Cell as Cell
from semialg.models.shared.completion import Completion as Completion
from semialg.orbit import (
    NormForm as NormForm,
    OrbitPolynomial as OrbitPolynomial,
    compare_root_sum as compare_root_sum,
    orbit_polynomial as orbit_polynomial,
)
from semialg.plot import (
    plot_completions as plot_completions,
    plot_graph as plot_graph,
    plot_region as plot_region,
    plot_residuals as plot_residuals,
)
from semialg.results.completions import Completions as Completions, completions as completions
from semialg.results.description import Description as Description, describe as describe
from semialg.results.ideal import (
    Ideal as Ideal,
    boundary_ideal as boundary_ideal,
    cycle_ideal as cycle_ideal,
    elimination_ideal as elimination_ideal,
    toric_ideal as toric_ideal,
)
from semialg.results.lifted import LiftedDescription as LiftedDescription
from semialg.results.mass import least_mass as least_mass
from semialg.results.matroid import algebraic_matroid as algebraic_matroid
from semialg.results.strata import (
    Stratification as Stratification,
    strata as strata,
)
from semialg.results.stratum import Stratum as Stratum
from semialg.results.verdict import Verdict as Verdict, check as check, verify as verify
from semialg.statistics.result import Fit as Fit, fit as fit
from semialg.tables.partial_table import PartialTable as PartialTable, read_table as read_table
from semialg.tables.pattern import Pattern as Pattern

__version__: str

def restore(name: str) -> object: ...
