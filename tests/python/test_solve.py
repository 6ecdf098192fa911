import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import abut
from problems import KINDS, bodies, of_kind, planted, program

METHODS = ["default", "lemke", "full-newton", "pgip", "homogeneous", "semismooth-newton", "qpcomp"]


@pytest.mark.parametrize("method", METHODS)
def test_each_method_finds_the_planted_solution(method):
    M, q, z = planted(9)
    r = abut.solve(M, q, method=method)
    assert r.status == "solved" and r.residual <= 1e-8 and r.certificate is None
    assert r.iterations > 0 and r.work > 0
    assert_allclose(r.z, z, atol=1e-5)
    assert_allclose(r.w, M @ r.z + q, atol=1e-12)


def test_bounds_and_friction():
    assert_allclose(abut.solve(np.eye(3), [5, -1, -5], lo=-2, hi=3).z, [-2, 1, 3])
    q = [-2, -3, -4]
    assert_allclose(abut.solve(np.eye(3), q, mu=[0.5]).z, [2, 0.6, 0.8], atol=1e-7)
    r = abut.solve(np.eye(3), q, hi=[np.inf, 0.5, 0.5], findex=[-1, 0, 0])
    assert_allclose(r.z, [2, 1, 1], atol=1e-7)


def test_a_failure_is_a_status():
    r = abut.solve([[1, -1], [-1, 1]], [-1, -1])
    assert r.status == "infeasible"
    assert r.certificate[0] == pytest.approx(r.certificate[1]) and r.certificate[0] > 0
    M, q, z = planted(30)
    assert abut.solve(M, q, max_iterations=0).status == "budget-exhausted"
    assert abut.solve(M, q, z0=z, max_iterations=0).status == "solved"
    r = abut.solve(M, q, max_work=5e3)
    assert r.status == "budget-exhausted" and r.work <= 5000 and (r.z >= 0).all()
    assert abut.solve(M, q, z0=1.001 * z, max_iterations=0, tolerance=0.1).status == "solved"


def test_no_rows():
    assert abut.solve(np.zeros((0, 0)), []).status == "solved"
    assert abut.solve_qp(None, []).gradient([]).c.shape == (0,)
    assert abut.solve_qp([[2]], [-2], np.zeros((0, 1)), []).gradient([1]).G.shape == (0, 1)
    assert abut.solve(scipy.sparse.csr_matrix((0, 0)), []).gradient([]).q.shape == (0,)


def layouts(array):
    backwards = (slice(None, None, -1),) * array.ndim
    unaligned = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    unaligned[...] = array
    return [
        np.asfortranarray(array),
        np.repeat(array, 2, axis=-1)[..., ::2],
        array[backwards].copy()[backwards],
        np.asfortranarray(array[..., ::-1])[..., ::-1],
        array.astype(array.dtype.newbyteorder()),
        unaligned,
    ]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("kind", [*KINDS, "program"])
def test_every_layout_gives_the_same_bits_and_is_not_written(kind, dtype):
    if kind == "program":
        solve, unknown, data = abut.solve_qp, "x", dict(program(), x0=np.ones(6))
    else:
        solve, unknown, data = abut.solve, "z", dict(of_kind(kind), z0=np.ones(6))
    data = {k: v.astype(np.int32 if k == "findex" else dtype) for k, v in data.items()}
    expected = getattr(solve(**data), unknown)
    assert expected.dtype == dtype
    for arrays in zip(*map(layouts, data.values())):
        assert_array_equal(getattr(solve(**dict(zip(data, arrays))), unknown), expected)
        for array, original in zip(arrays, data.values()):
            assert_array_equal(array, original)


def peak_of(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_arrays_are_viewed_and_integers_converted(dtype):
    q = np.full(300, -1, dtype)
    for M in (np.eye(300, dtype=dtype, order=order) for order in "CF"):
        M.flags.writeable = False
        assert peak_of(lambda: abut.solve(M, q)) < M.nbytes / 10
    sparse = scipy.sparse.csr_matrix(M + 1)
    assert peak_of(lambda: abut.solve(sparse, q)) < M.nbytes / 10
    whole = M.astype(int)
    assert peak_of(lambda: abut.solve(whole, q)) > M.nbytes


def test_float32_is_kept_unless_an_array_would_lose_bits():
    M, q = np.eye(2, dtype=np.float32), np.float32([-1, 1])
    assert abut.solve(M, [-1.0, 1], lo=0.0, hi=np.array([5, 5]), z0=np.ones(2)).z.dtype == "f4"
    assert abut.solve(M, q, lo=np.zeros(2)).z.dtype == "f8"
    assert abut.solve([[1, 0], [0, 1]], q).z.dtype == "f8"


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("kind", KINDS)
def test_sparse_matrices_agree_with_dense(kind, form):
    data = of_kind(kind)
    r = abut.solve(**dict(data, M=scipy.sparse.csr_array(data["M"]).asformat(form)))
    assert r.status == "solved"
    assert_allclose(r.z, abut.solve(**data).z, atol=1e-5)


def test_repeated_and_unsorted_entries_add_up_and_are_left_alone():
    M = scipy.sparse.csr_matrix(([1, 1, 1, 4], [1, 0, 0, 1], [0, 3, 4]), shape=(2, 2))
    M.indices, M.indptr = M.indices.astype(np.int64), M.indptr.astype(np.int64)
    assert_allclose(abut.solve(M, [-3, -4]).z, [1, 1], atol=1e-7)
    assert M.indices.tolist() == [1, 0, 0, 1] and M.data.tolist() == [1, 1, 1, 4]


def test_a_sparse_problem_too_large_to_be_dense():
    n = 100_000
    M = scipy.sparse.diags([-1, 3, -1], [-1, 0, 1], shape=(n, n))
    q = np.sin(np.arange(n))
    r = abut.solve(M, q)
    assert r.status == "solved"
    assert abs(np.minimum(r.z, M @ r.z + q)).max() < 1e-7


def test_a_delassus_stands_for_its_product():
    J, mass = bodies()
    M = J @ np.linalg.solve(mass.toarray(), J.T.toarray()) + 0.1 * np.eye(6)
    data = of_kind("cones")
    expected = abut.solve(**dict(data, M=M)).z
    for delassus in abut.Delassus(J, mass, 0.1), abut.Delassus(J.toarray(), mass, np.full(6, 0.1)):
        assert_allclose(abut.solve(**dict(data, M=delassus)).z, expected, rtol=1e-5, atol=1e-5)


def test_a_result_prints_and_pickles():
    r = pickle.loads(pickle.dumps(abut.solve([[2]], [-4])))
    assert repr(r).startswith("Result(status='solved', z=array([2.])")
    assert r.gradient([1]).q == pytest.approx(-0.5)


def test_a_program_meets_its_optimality_conditions():
    d = program()
    p = abut.solve_qp(**d)
    assert p.status == "solved"
    forces = d["A"].T @ p.equality_multipliers + d["G"].T @ p.inequality_multipliers
    assert_allclose(d["H"] @ p.x + d["c"] + forces + p.bound_multipliers, 0, atol=1e-7)
    excess = d["G"][3] @ p.x - d["h"][3]
    assert_allclose(p.violations, [0, 0, 0, excess])
    assert p.objective == pytest.approx(p.x @ d["H"] @ p.x / 2 + d["c"] @ p.x + 0.5 * excess)
    again = abut.solve_qp(**d, x0=p.x, multipliers0=p.multipliers)
    assert again.status == "solved" and again.iterations == 0


def test_a_program_in_the_order_of_qpsolvers():
    H = scipy.sparse.identity(3)
    p = abut.solve_qp(H, [-9, -9, -9], [1, 0, 0], 1, [[0, 1, 0]], [2], [0, 0, 0], [5, 5, 3])
    assert_allclose(p.x, [1, 2, 3])


def test_linear_programs_and_their_failures():
    assert_allclose(abut.solve_qp(None, [-1, -2], [[1, 1]], [1], lo=0).x, [0, 1], atol=1e-7)
    p = abut.solve_qp(None, [-1, 0], lo=0)
    assert p.status == "unbounded" and p.certificate[0] > 0
    assert abut.solve_qp(None, [1], [[1]], [-1], lo=0).status == "infeasible"
