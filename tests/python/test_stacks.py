import signal
import sys
import threading

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import abut
from problems import KINDS, of_kind, planted, program


@pytest.mark.parametrize("threads", [None, 1, 5])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("kind", [*KINDS, "program"])
def test_a_stack_gives_the_bits_of_one_call_each(kind, dtype, threads):
    if kind == "program":
        solve, each = abut.solve_qp, [program(seed) for seed in range(40)]
        fields, datum = ["x", "multipliers", "bound_multipliers", "violations", "objective"], "H"
    else:
        solve, each = abut.solve, [of_kind(kind, seed) for seed in range(40)]
        fields, datum = ["z", "w"], "M"
    each = [{name: array.astype(dtype) for name, array in data.items()} for data in each]
    stack = solve(**{name: np.stack([d[name] for d in each]) for name in each[0]}, threads=threads)
    gradients = getattr(stack.gradient(np.ones((40, 6))), datum)
    for k, data in enumerate(each):
        alone = solve(**data)
        for field in [*fields, "status", "residual", "iterations", "work"]:
            assert_array_equal(getattr(stack, field)[k], getattr(alone, field))
        assert_array_equal(gradients[k], getattr(alone.gradient(np.ones(6)), datum))


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_matrix])
def test_a_shared_datum_gets_the_sum_of_the_gradients(form):
    M, q, _ = planted(6)
    qs = np.outer([1, 2, 3], q)
    stack = abut.solve(form(M), qs, hi=2.5, threads=2).gradient(np.ones((3, 6)))
    each = [abut.solve(form(M), q, hi=np.full(6, 2.5)).gradient(np.ones(6)) for q in qs]
    assert_array_equal(stack.q, [g.q for g in each])
    assert abs(stack.M - sum(g.M for g in each)).max() < 1e-12
    assert stack.hi != 0
    assert_allclose(stack.hi, sum(g.hi.sum() for g in each))


def test_each_problem_has_its_own_status():
    r = abut.solve([[1, -1], [-1, 1]], [[1, 1], [-1, -1]])
    assert r.status.tolist() == ["solved", "infeasible"]
    assert r.certificate[0] is None and r.certificate[1].shape == (2,)
    assert r.gradient(np.ones((2, 2))).regular.tolist() == [True, False]


def test_a_stack_of_none():
    r = abut.solve(np.eye(2), np.zeros((0, 2)))
    assert r.z.shape == (0, 2) and r.status.shape == (0,)


def test_python_runs_while_a_stack_is_solved():
    M, q, _ = planted(40)
    qs = np.tile(q, (2000, 1))
    events = []

    def solve():
        abut.solve(M, qs, threads=1)
        events.append("solved")

    # With so long an interval, this thread runs again only when the other gives up the GIL.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other = threading.Thread(target=solve)
        other.start()
        events.append("ran")
        other.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["ran", "solved"]


def test_a_signal_stops_a_stack():
    M, q, _ = planted(200)
    qs = np.tile(q, (20_000, 1))
    qs[-1] = np.nan  # To get this far would raise ValueError.
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as raised:
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            abut.solve(M, qs, threads=2)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert raised.value.__context__ is None
