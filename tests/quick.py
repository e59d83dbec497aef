"""The option --quick, which scripts/test gives unless it is called with --all."""

import os
from collections import defaultdict

import pytest


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="two cases of each test that is not slow")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of the quick run")
    config.addinivalue_line("markers", "every_case: the quick run takes all its cases")
    if config.getoption("quick"):
        os.environ.setdefault("FUZZ_EXAMPLES", "200")


def sampled(cases):
    """Those of one test that the quick run takes: the first case, and the middle one."""
    cases = [case for case in cases if not case.get_closest_marker("slow")]
    if len(cases) <= 2 or cases[0].get_closest_marker("every_case"):
        return cases
    return [cases[0], cases[len(cases) // 2]]


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick") or any("::" in argument for argument in config.args):
        return
    tests = defaultdict(list)
    for item in items:
        tests[item.path, getattr(item, "originalname", item.name)].append(item)
    kept = {case for cases in tests.values() for case in sampled(cases)}
    # A file whose tests are all slow still runs one, so that no module goes untouched.
    touched = {item.path for item in kept}
    kept.update({item.path: item for item in items[::-1] if item.path not in touched}.values())
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = [item for item in items if item in kept]
