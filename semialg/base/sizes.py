"""What one call of FLINT may be given. It cannot be interrupted, and aborts when memory runs out.

Work is estimated in nanoseconds of a slow machine. It decides only how a result is computed.
"""

import math
import mmap

from flint import fmpq

from semialg.base.errors import GaveUpError
from semialg.base.limits import MEMORY, PRECISION, amount

QUICK = 6 * 10**8
"""The work for which Ctrl-C may have to wait."""
SHORT = 2**20
"""Any arithmetic on numbers of so many bits is quick."""
# Below this the operating system is not asked whether it has the memory.
_FEW_BYTES = 2**25


def product_work(bits: float, other_bits: float) -> float:
    """That of multiplying two integers: by the school method, then Karatsuba's, then the FFT."""
    if bits < 64 and other_bits < 64:
        return 2
    short, long = min(bits, other_bits, 1e99) / 64 + 1, min(max(bits, other_bits), 1e99) / 64 + 1
    return 2 * long * min(short, 5 * math.sqrt(short), 600)


def gcd_work(bits: float) -> float:
    """That of a sum or a product of two fractions."""
    return 20 * product_work(bits, bits)


def has_room(size: float) -> bool:
    return size <= MEMORY.value * 2**30


def require_room(size: float, what: str) -> None:
    """Refuse so many bytes past the limit ``gigabytes``, or if the process cannot have them."""
    if size < _FEW_BYTES and has_room(size):
        return
    gigabytes = size / 2**30 if size < 2**40 else int(min(size, 1e300)) // 2**30
    needs = f"{what} needs about {amount(float(f'{gigabytes:.3g}'))} GB"
    if not has_room(size):
        raise MEMORY.refusal(needs)
    try:
        # The pages are never touched, so this costs nothing.
        mmap.mmap(-1, int(size)).close()
    except (OSError, OverflowError):
        raise GaveUpError(f"{needs}, which the system does not grant this process") from None


def require_bits(bits: float, common: float = 0) -> None:
    """Refuse a number too long to print quickly, or a search for a ``common`` factor as slow.

    Both are small multiples of the limit ``precision``, which already bounds a power.
    """
    if bits > SHORT and max(bits // 8, common // 2) > PRECISION.value:
        raise PRECISION.refusal(f"an exact number would have about {amount(int(bits))} bits")


def within_bits(value: fmpq) -> fmpq:
    """The same rational, unless arithmetic on it could not be interrupted for long."""
    if (bits := value.height_bits()) > SHORT:
        require_bits(bits, value.q.bit_length())
    return value
