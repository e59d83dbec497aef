"""`check --rank 2` on seeded tables beside z3, the cost near the boundary, and a large table."""

import itertools
import random
import resource
import sys
import time

from flint import fmpq
from harness import heading, row, seconds, verdict

import semialg as sa
from semialg.base.limits import BOXES
from semialg.models.families.ranks import LowRank
from semialg.models.low_rank.box_search import box_searches
from semialg.models.low_rank.certified_terms import certified_terms
from semialg.models.low_rank.descent import Descent
from semialg.models.low_rank.exact_terms import exact_terms
from semialg.models.low_rank.last_resort import completion_by_z3
from semialg.models.shared.certificates import Asked

ALLOWED, TABLES = 5, 50
# The share that is to be decided with a certificate of our own.
TARGETS = {(3, 3): 0.99, (3, 6): 0.99, (4, 4): 0.99, (4, 6): 0.99, (5, 5): 0.9, (6, 6): 0.9}


def of_rank_two(draw, shape):
    u, v = ([[draw.randint(1, 20) for _ in range(2)] for _ in range(n)] for n in shape)
    cells = itertools.product(*(range(n) for n in shape))
    return {(i + 1, j + 1): fmpq(u[i][0] * v[j][0] + u[i][1] * v[j][1]) for i, j in cells}


def with_sum(shape, values, mass):
    scale = mass / sum(values.values())
    return sa.PartialTable(shape, {entry: x * scale for entry, x in values.items()})


def seeded(shape, seed):
    """30% to 75% of a table of rank two. Every other one has noise of up to 20% on each entry."""
    draw = random.Random(f"{shape}{seed}")
    full = of_rank_two(draw, shape)
    entries = draw.sample(sorted(full), round(draw.uniform(0.3, 0.75) * len(full)))
    values = {e: full[e] * (fmpq(draw.randint(80, 120), 100) if seed % 2 else 1) for e in entries}
    return with_sum(shape, values, fmpq(draw.randint(30, 95), 100))


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def by_z3(table):
    """On the minors, as the last resort has it. None if it is stopped."""
    try:
        return completion_by_z3(table, LowRank(2)) is not None
    except sa.GaveUpError:
        return None


def beside_z3(with_z3):
    heading("shape", "yes, no, undecided", "target", "deciding", "verifying", "z3", "z3 stopped")
    totals, worst = [0.0, 0.0], 0.0
    for shape, target in TARGETS.items():
        answers, stopped, deciding, verifying, theirs = [], 0, 0.0, 0.0, 0.0
        for table in (seeded(shape, seed) for seed in range(TABLES)):
            found, spent = timed(sa.check, table, rank=2)
            is_own = found.completable is not None and found.certificate.is_independent
            answers.append(found.completable if is_own else None)
            deciding += spent
            if is_own:
                is_proved, checking = timed(sa.verify, found)
                assert is_proved
                verifying, worst = verifying + checking, max(worst, checking / spent)
            if with_z3:
                answer, spent = timed(by_z3, table)
                assert answer is None or found.completable in (None, answer)
                stopped, theirs = stopped + (answer is None), theirs + spent
        counts = ", ".join(str(answers.count(x)) for x in (True, False, None))
        is_met = verdict(answers.count(None) <= (1 - target) * TABLES + 1e-9)
        times = (f"{x:.2f} s" for x in (deciding, verifying, theirs))
        row("×".join(map(str, shape)), counts, is_met, *times, stopped)
        totals = [totals[0] + deciding, totals[1] + theirs]
    ratio, memory = totals[1] / totals[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    if with_z3:
        print(f"\nFaster than z3 in all: {ratio:.0f} times (at least 20: {verdict(ratio >= 20)})")
    print(f"Peak memory: {memory:.0f} MB (under 1 GB: {verdict(memory < 1000)})")
    print(f"Verifying one table: at most {worst:.1f} times deciding (3: {verdict(worst <= 3)})\n")


def tree_size(table):
    (search,) = box_searches(table)
    tree = search.tree(BOXES.value)
    return f"{tree.size:,} boxes" if tree and tree.verify(Asked(table, LowRank(2))) else "none"


def descent_batches(table):
    descent = Descent(table, 2)
    for batch in range(1, 41):
        for point in descent.solutions():
            if exact_terms(table, descent.by_slice(point), 2) or certified_terms(descent, point):
                return f"batch {batch}"
    return "none"


def near_the_boundary():
    """The searches alone, on fully observed blocks, whose least mass μ is known exactly."""
    heading("blocks", "μ", *(f"1e-{k}" for k in range(1, 7)))
    for sizes in (1, 1, 1), (2, 2), (2, 2, 1):
        draw, shape, values = random.Random(0), (sum(sizes),) * 2, {}
        for end, size in zip(itertools.accumulate(sizes), sizes, strict=True):
            for i, j in itertools.product(range(end - size + 1, end + 1), repeat=2):
                values[i, j] = fmpq(draw.randint(5, 20) * (3 if i == j else 1))
        mass = sa.least_mass(sa.PartialTable(shape, values), rank=2).approximation()
        for sign, name, search in (1, "1 +", tree_size), (-1, "1 -", descent_batches):
            costs = []
            for k in range(1, 7):
                table = with_sum(
                    shape, values, sum(values.values()) / mass * (1 + sign * fmpq(1, 10**k))
                )
                found, spent = timed(search, table)
                costs.append(f"{found}, {spent:.2f} s")
            row("+".join(map(str, sizes)), name, *costs)


def large():
    draw = random.Random(0)
    full = of_rank_two(draw, (100, 100))
    mass = sum(full.values())
    table = sa.PartialTable(
        (100, 100), {e: full[e] / mass for e in draw.sample(sorted(full), 5000)}
    )
    print(f"\nHalf of an exact 100×100 table: {seconds(sa.completions, table, 2):.2f} s")


if __name__ == "__main__":
    sa.limits(seconds=ALLOWED)
    sa.check(seeded((4, 4), 0), rank=2)  # The imports are not timed.
    beside_z3("--without-z3" not in sys.argv)
    near_the_boundary()
    large()
