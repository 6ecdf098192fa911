import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import abut
from problems import KINDS, bodies, of_kind, program


def check(solve, unknown, data):
    """Both derivatives against central differences, in each datum."""
    random = np.random.default_rng(2)
    result = solve(**data, tolerance=1e-12)
    loss = random.normal(size=6)
    gradient = result.gradient(loss)
    assert gradient.regular
    for name, datum in data.items():
        if name == "findex":
            continue
        sparse = scipy.sparse.issparse(datum)
        step = random.normal(size=datum.shape)
        step = step + step.T if name in ("H", "mass") else step
        step = (datum != 0).multiply(step).tocsr() if sparse else step
        ahead, behind = (
            getattr(solve(**{**data, name: datum + t * step}, tolerance=1e-12), unknown)
            for t in (1e-5, -1e-5)
        )
        expected = (ahead - behind) / 2e-5
        change = getattr(result.change(**{name: step}), unknown)
        assert_allclose(change, expected, atol=1e-5 * max(1, abs(expected).max()), err_msg=name)
        own = getattr(gradient, name)
        assert own.shape == datum.shape
        terms = own.multiply(step) if sparse else own * step
        assert terms.sum() == pytest.approx(loss @ change, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_matrix, scipy.sparse.csc_matrix])
@pytest.mark.parametrize("kind", KINDS)
def test_problems(kind, form):
    data = of_kind(kind)
    check(abut.solve, "z", dict(data, M=form(data["M"])))


@pytest.mark.parametrize("kind", KINDS)
def test_a_delassus(kind):
    def solve(J, mass, compliance, **rest):
        return abut.solve(abut.Delassus(J, mass, compliance), **rest)

    data = of_kind(kind)
    del data["M"]
    J, mass = bodies()
    check(solve, "z", dict(data, J=J, mass=mass, compliance=np.full(6, 0.1)))


@pytest.mark.parametrize("seed", range(4))
def test_programs(seed):
    check(abut.solve_qp, "x", program(seed))


def test_only_what_is_asked_for_is_worked_out():
    g = abut.solve([[2]], [-4]).gradient([1], wrt=["q"])
    assert g.q.tolist() == [-0.5] and g.M is None and g.mu is None


def test_ties_and_redundant_rows_are_reported():
    tied = abut.solve(np.eye(2), [-1, 0]).gradient([1, 1])
    assert (tied.status, tied.ties, tied.redundant, tied.regular) == ("solved", 1, False, False)
    twice = abut.solve(np.ones((2, 2)), [-1, -1]).gradient([1, 1])
    assert twice.redundant and not twice.regular
    assert twice.q.sum() == pytest.approx(-1)


def test_float32_has_float32_gradients():
    data = of_kind("cones")
    rough = abut.solve(**{k: v.astype(np.float32) for k, v in data.items()}).gradient(np.ones(6))
    assert rough.mu.dtype == np.float32
    assert_allclose(rough.mu, abut.solve(**data).gradient(np.ones(6)).mu, rtol=1e-2)
