"""What Python adds to a solve of 12 rows, beside the C++ program that is named. They take turns."""

import subprocess
import sys
from timeit import repeat

import numpy as np

import abut
from problems import planted

STACK = 20_000


def main(cpp: str) -> None:
    M, q, z = planted(12)
    M, z0 = np.asfortranarray(M), 1.01 * z
    numbers = " ".join(map(str, [*M.ravel("F"), *q, *z0]))
    names = {"abut": abut, "M": M, "q": q, "z0": z0, "C": np.ascontiguousarray(M)}
    names["Q"] = np.tile(q, (STACK, 1))
    calls = {  # The statement, how often to run it, and how many problems it solves.
        "one call": ("abut.solve(M, q, z0=z0).z", 200, 1),
        "one call, M by rows": ("abut.solve(C, q, z0=z0).z", 200, 1),
        "one call, with bounds as numbers": ("abut.solve(M, q, 0, 1e9, z0=z0).z", 200, 1),
        "a stack, on one thread": ("abut.solve(M, Q, z0=z0, threads=1)", 1, STACK),
        "a stack, on two": ("abut.solve(M, Q, z0=z0, threads=2)", 1, STACK),
    }
    least = dict.fromkeys(["C++", *calls], np.inf)
    for _ in range(10):
        in_cpp = subprocess.run([cpp], input=numbers, text=True, capture_output=True, check=True)
        least["C++"] = min(least["C++"], float(in_cpp.stdout))
        for name, (statement, number, problems) in calls.items():
            seconds = repeat(statement, number=number, repeat=number // 5 + 3, globals=names)
            least[name] = min(least[name], min(seconds) / number / problems)
    print("| | microseconds a problem | more than C++ |\n| --- | ---: | ---: |")
    for name, each in least.items():
        print(f"| {name} | {1e6 * each:.2f} | {1e6 * (each - least['C++']):.2f} |")


if __name__ == "__main__":
    main(sys.argv[1])
