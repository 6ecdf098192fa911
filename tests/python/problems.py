"""Seeded problems, as keyword arguments where they have more than M and q."""

import numpy as np
import scipy.sparse


def planted(n, seed=0):
    """M, which is definite but not symmetric, q, and the solution, half of which is 0."""
    random = np.random.default_rng(seed)
    root = random.normal(size=(n, n))
    M = root @ root.T + np.eye(n) + (root - root.T) / 4
    size = random.uniform(0.5, 2, n)
    z = size * (np.arange(n) % 2)
    return M, size - z - M @ z, z


def of_kind(kind, seed=0):
    """Six rows, with some of each role: free, at each bound, sticking and sliding."""
    M, q, z = planted(6, seed)
    pressed = -M @ [1, 0.1, -0.1, 1, 2, 1]
    return {
        "lcp": dict(M=M, q=q),
        "boxed": dict(M=M, q=q, lo=np.linspace(-0.1, 0.1, 6), hi=np.linspace(0.6, 1.6, 6)),
        "findex": dict(
            M=M,
            q=pressed,
            lo=np.zeros(6),
            hi=np.array([99, 0.8, 0.7, 99, 0.3, 0.2]),
            findex=np.array([-1, 0, 0, -1, 3, 3]),
        ),
        "cones": dict(M=M, q=pressed, mu=np.array([0.8, 0.3])),
        "planar cones": dict(M=M, q=-M @ [1, 0.1, 1, 2, 1, -2], mu=np.array([0.8, 0.3, 0.2])),
    }[kind]


KINDS = ["lcp", "boxed", "findex", "cones", "planar cones"]


def program(seed=0):
    """With every kind of constraint. The last inequality is soft, and gives way."""
    random = np.random.default_rng(seed)
    root = random.normal(size=(6, 6))
    return dict(
        H=root @ root.T + np.eye(6),
        c=10 * random.normal(size=6),
        G=random.normal(size=(4, 6)),
        h=np.array([0.2, 0.3, 9, -8]),
        A=random.normal(size=(1, 6)),
        b=np.array([0.1]),
        lo=np.full(6, -0.7),
        hi=np.full(6, 0.6),
        l=np.array([-0.2, -0.3, -9, -9]),
        penalties=np.array([99, 99, 99, 0.5]),
    )


def bodies():
    """J and the mass of two bodies, for the six rows of `of_kind`."""
    random = np.random.default_rng(1)
    blocks = [root @ root.T + np.eye(6) for root in random.normal(size=(2, 6, 6))]
    J = scipy.sparse.csr_matrix(random.normal(size=(6, 12)))
    return J, scipy.sparse.block_diag(blocks, format="csc")
