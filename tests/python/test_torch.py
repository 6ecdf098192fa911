import numpy as np
import pytest
import torch

import abut.torch
from problems import KINDS, of_kind, program


def passes_gradcheck(solve, data):
    fixed = {"findex": torch.tensor(data.pop("findex"))} if "findex" in data else {}
    tensors = [torch.tensor(array, requires_grad=True) for array in data.values()]
    return torch.autograd.gradcheck(lambda *t: solve(**dict(zip(data, t)), **fixed), tensors)


@pytest.mark.parametrize("kind", KINDS)
def test_gradcheck_of_a_problem(kind):
    assert passes_gradcheck(abut.torch.solve, of_kind(kind))


def test_gradcheck_of_a_program():
    assert passes_gradcheck(abut.torch.solve_qp, program())


def test_gradcheck_of_a_stack_that_shares_some_data():
    data = of_kind("lcp")
    data.update(q=np.outer([1, 2], data["q"]), hi=np.array(1.5))
    assert passes_gradcheck(abut.torch.solve, data)


def test_float32_beside_data_that_are_no_tensors():
    q = torch.tensor([-4.0, -9.0], requires_grad=True)
    z = abut.torch.solve(2 * torch.eye(2), q, hi=[3, 3])
    z.sum().backward()
    assert z.dtype == torch.float32 and z.tolist() == pytest.approx([2, 3], rel=1e-4)
    assert q.grad.tolist() == [-0.5, 0]


def test_a_failure_warns():
    with pytest.warns(RuntimeWarning, match="1 of 2 problems .* problem 1 is infeasible"):
        abut.torch.solve(torch.zeros(1, 1), torch.tensor([[1.0], [-1.0]]))


def test_a_tensor_that_was_changed_in_place_is_refused():
    M = torch.eye(2)
    z = abut.torch.solve(M, torch.tensor([-1.0, -1.0], requires_grad=True))
    M *= 2
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        z.sum().backward()
