"""The law of G² under independence, for large counts. The companion note derives it."""

from dataclasses import dataclass

from scipy.special import chdtrc

from semialg.statistics.estimate import Estimate


@dataclass(frozen=True)
class Law:
    """χ² with ``df`` degrees of freedom, or the even mixture of that and the next."""

    df: int
    is_mixture: bool = False

    @property
    def is_trivial(self) -> bool:
        """Whether the model fits any counts on this face."""
        return not self.df and not self.is_mixture

    def p_value(self, G2: float) -> float:
        """The probability of this value or a larger one.

        >>> round(Law(1).p_value(3.841), 3), round(Law(0, is_mixture=True).p_value(2.706), 3)
        (0.05, 0.05)
        """
        if not G2:
            return 1.0
        degrees = range(self.df, self.df + 1 + self.is_mixture)
        return sum(float(chdtrc(k, G2)) for k in degrees if k) / len(degrees)


def law_of(fit: Estimate) -> Law:
    """It is that of the face on which the fit lies."""
    face = fit.face
    if not face.entry_count:
        return Law(0)
    if fit.sample.surplus is None or face.is_box:
        return Law(face.cycle_count)
    return Law(face.cycle_count + 1) if fit.is_rigid else Law(face.cycle_count, is_mixture=True)
