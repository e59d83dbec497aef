"""Seeded tensor data: near the model, with zeros, and with sums on both sides of 1."""

import itertools
import math

from flint import fmpq

from semialg.tables.partial_table import PartialTable
from semialg.tables.pattern import Pattern


def cells(shape):
    return list(itertools.product(*(range(1, n + 1) for n in shape)))


def table(spelling, *values):
    pattern = Pattern(spelling)
    return PartialTable(pattern.shape, dict(zip(pattern, map(fmpq, values), strict=True)))


def random_table(random, shape, entries, zeros=True):
    factors = []
    for n in shape:
        weights = [random.randint(0 if zeros else 1, 4) for _ in range(n)]
        weights[random.randrange(n)] += 1
        factors.append([fmpq(w, sum(weights)) for w in weights])
    scale = random.choice([1, 1, fmpq(1, 2), fmpq(5, 4), 2])
    values = {
        e: scale * math.prod(u[i - 1] for u, i in zip(factors, e, strict=True)) for e in entries
    }
    if values and random.random() < 0.25:
        values[random.choice(list(values))] = fmpq(random.randint(0 if zeros else 1, 2), 9)
    return PartialTable(shape, values)
