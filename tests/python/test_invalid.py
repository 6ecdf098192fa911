import numpy as np
import pytest
import scipy.sparse

import abut

EYE = np.eye(3)
NAN = [1, np.nan, 1]


def damaged(**arrays):
    matrix = scipy.sparse.csr_matrix(EYE)
    assert matrix.has_canonical_format  # SciPy remembers that, so only abut sees the damage.
    vars(matrix).update({name: np.array(array) for name, array in arrays.items()})
    return matrix


@pytest.mark.parametrize(
    "change, message",
    [
        (dict(M=np.diag(NAN)), r"M has a NaN.*\(row 1\)"),
        (dict(M=scipy.sparse.diags(NAN)), r"M has a NaN.*\(row 1\)"),
        (dict(q=NAN), r"q has a NaN.*\(row 1\)"),
        (dict(q=[[1, 1, 1], NAN, NAN]), r"problem 1: q has a NaN.*\(row 1\)"),
        (dict(lo=[0, 0, 2], hi=1), r"lo is above hi.*\(row 2\)"),
        (dict(mu=[-1]), "friction coefficient is negative"),
        (dict(mu=0.5), r"mu has shape \(\), but needs an entry for each contact"),
        (dict(mu=[1], lo=0), "no lo, hi or findex"),
        (dict(findex=[-1, 0, 0]), "findex needs hi"),
        (dict(findex=[-1, 0, 2**32], hi=1), r"friction index is out of range.*\(row 2\)"),
        (dict(findex=[-1, 0.5, 0], hi=1), "findex must hold whole numbers"),
        (dict(M=None), "needs M and q"),
        (dict(M=np.ones((3, 2))), r"M has shape \(3, 2\), but must be square"),
        (dict(M=2), "must be square"),
        (dict(M=np.ones((1, 1, 3, 3))), r"needs \(3, 3\), or \(k, 3, 3\)"),
        (dict(q=np.ones((3, 1))), r"q has shape \(3, 1\), but needs \(3,\)"),
        (dict(z0=[1]), r"z0 has shape \(1,\)"),
        (dict(q=np.ones((2, 3)), lo=np.zeros((4, 3))), "lo .* but the stack has 2 problems"),
        (dict(M=EYE * 1j), "M must be .* real numbers"),
        (dict(M=[[1, 0, 0], [1], [1]]), "M must be a rectangular"),
        (dict(q=["1", "2", "3"]), "q must be .* real numbers"),
        (dict(hi=[1, None, 1]), "hi must be .* real numbers"),
        (dict(M=scipy.sparse.eye(3, 2)), "must be square"),
        (dict(M=damaged(indptr=[0, 1, 2, 9])), "indptr does not fit"),
        (dict(M=damaged(indptr=[0, 1])), "indptr does not fit"),
        (dict(M=damaged(indices=[0, 7, 2])), r"out of range.*\(row 1\)"),
        (dict(M=abut.Delassus(EYE, np.eye(2))), r"mass has shape \(2, 2\), but J"),
        (dict(M=abut.Delassus(EYE, [1, 1, 1])), "mass .* must be a matrix"),
        (dict(M=abut.Delassus(EYE, -EYE)), "positive definite"),
        (dict(M=scipy.sparse.eye(3), method="lemke"), "does not take this kind"),
        (dict(mu=[1], method="pgip"), "does not take this kind"),
        (dict(method="simplex"), "'simplex', not one of default, lemke"),
        (dict(tolerance=0), "tolerance must be positive"),
        (dict(tolerance="tight"), "tolerance must be a number"),
        (dict(max_work=1), "budget is too small"),
        (dict(max_iterations=2.5), "max_iterations must be a whole number"),
        (dict(threads=0), "threads must be at least 1"),
    ],
)
def test_an_invalid_problem_names_the_cause(change, message):
    with pytest.raises(ValueError, match=message):
        abut.solve(**{"M": EYE, "q": [-1, -1, -1], **change})


@pytest.mark.parametrize(
    "change, message",
    [
        (dict(c=NAN), r"c has a NaN.*\(row 1\)"),
        (dict(c=None), "c is None"),
        (dict(c=[1, 1]), r"c has shape \(2,\), but needs \(3,\)"),
        (dict(H=-EYE), "semidefinite"),
        (dict(H=np.triu(EYE + 1)), "symmetric"),
        (dict(G=EYE), "G is given without h"),
        (dict(b=[1]), "b is given without A"),
        (dict(G=np.ones((2, 2)), h=[1, 1]), r"G has shape \(2, 2\), but needs \(2, 3\)"),
        (dict(G=EYE, h=NAN), r"NaN.*\(row 1\)"),
        (dict(G=EYE, h=1, multipliers0=[0]), "multipliers0 has shape"),
    ],
)
def test_an_invalid_program_names_the_cause(change, message):
    with pytest.raises(ValueError, match=message):
        abut.solve_qp(**{"H": EYE, "c": [-1, -1, -1], **change})


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda r: r.gradient(NAN), r"gradient has a NaN.*\(row 1\)"),
        (lambda r: r.gradient([1, 1]), r"gradient has shape \(2,\)"),
        (lambda r: r.gradient(EYE), r"gradient has shape \(3, 3\)"),
        (lambda r: r.gradient(None), "gradient is None"),
        (lambda r: r.gradient([1, 1, 1], wrt=["mu"]), "'mu' is not among this problem's M, q"),
        (lambda r: r.change(q=NAN), r"change has a NaN.*\(row 1\)"),
        (lambda r: r.change(q=[1, 1]), r"change of q has shape \(2,\)"),
        (lambda r: r.change(M=EYE + 1), "an entry where the problem's sparse matrix stores none"),
    ],
)
def test_an_invalid_derivative_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call(abut.solve(scipy.sparse.eye(3), [-1, -1, -1]))


def test_data_that_changed_after_the_solve_are_refused():
    q = np.full(3, -1.0)
    r = abut.solve(EYE, q)
    q *= 2
    with pytest.raises(ValueError, match="changed after the solve"):
        r.gradient(q)
