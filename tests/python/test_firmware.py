"""Replays what the image round_trip printed on a Cortex-M4F: each log, and then its outcome."""

import json
import os
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import abut

PROBLEM = ["M", "q", "lo", "hi", "mu", "z0"]
PROGRAM = ["H", "c", "G", "h", "A", "b", "lo", "hi", "l", "penalties", "x0", "last_multipliers"]
NOT_IN_PYTHON = {"bands", "prepared", "active_set_only"}


def replay(log, dtype):
    def arrays(names):
        exact = np.vectorize(float.fromhex, otypes=[dtype])
        return {name: exact(log[name]) for name in names if name in log}

    options = {name: log[name] for name in ("method", "max_iterations", "max_work")}
    options["tolerance"] = float.fromhex(log["tolerance"])
    if "M" in log:
        r = abut.solve(**arrays(PROBLEM), findex=log.get("findex"), **options)
        return r, r.z
    data = arrays(PROGRAM)
    guess = data.pop("last_multipliers", None)
    p = abut.solve_qp(**{"H": None, **data}, multipliers0=guess, **options)
    return p, np.concatenate([p.x, p.multipliers])


@pytest.mark.skipif("ABUT_FIRMWARE_LOG" not in os.environ, reason="./dev python makes the log")
@pytest.mark.parametrize("precision, dtype, bits", [("float", "f4", "i4"), ("double", "f8", "i8")])
def test_the_bits_are_those_of_the_cortex_m4f(precision, dtype, bits):
    text = Path(os.environ["ABUT_FIRMWARE_LOG"]).read_text()
    lines = [json.loads(line) for line in text.splitlines() if line.startswith("{")]
    seen = Counter()
    for log, outcome in zip(lines[::2], lines[1::2]):
        if log["precision"] != precision or NOT_IN_PYTHON & log.keys():
            continue
        if outcome["status"] == "invalid-input":
            with pytest.raises(ValueError):
                replay(log, dtype)
            continue
        r, z = replay(log, dtype)
        found = dict(status=r.status, iterations=r.iterations, work=r.work)
        assert {**found, f"{precision}_bits": z.view(bits).tolist()} == outcome, log
        seen.update([r.status, log["method"], *log])
    for covered in ("solved", "budget-exhausted", "findex", "mu", "H", "penalties", "qpcomp"):
        assert seen[covered] > 0, covered
    print(f"{seen['abut_log']} solves in {precision} have the same bits")
