"""Designs a model-predictive controller that parks a cart just short of a wall.

It solves in float32, so each force has the bits that a microcontroller will compute from the same
data. A gradient gives the controller's local gains. Usage: python3 cart.py [PLOT.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import abut

TICK, HORIZON = 0.1, 20  # s, ticks
MASS, MOST_FORCE, WALL = 2.0, 3.0, 0.02  # kg, N, m; the goal is at 0.
EFFORT = 0.01  # The cost of a force, beside that of a distance.

# Positions over the horizon are coasting @ (position, velocity) + response @ forces.
ticks = np.arange(1, HORIZON + 1)
coasting = np.column_stack([np.ones(HORIZON), TICK * ticks])
response = np.tril(ticks[:, None] - ticks + 0.5) * TICK**2 / MASS
H = np.float32(response.T @ response + EFFORT * np.eye(HORIZON))
G = np.float32(response)


def control(state: np.ndarray, guess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The planned forces, and the derivative of the first in the state."""
    drift = coasting @ state
    c, h = np.float32(response.T @ drift), np.float32(WALL - drift)
    plan = abut.solve_qp(H, c, G, h, lo=-MOST_FORCE, hi=MOST_FORCE, x0=guess)
    assert plan.status == "solved", plan.status
    g = plan.gradient(ticks == 1, wrt=["c", "h"])
    return plan.x, coasting.T @ (response @ g.c - g.h)


state, forces, history = np.array([-2.0, 0.0]), np.zeros(HORIZON), []
for step in range(50):
    forces, gains = control(state, forces)
    history.append([step * TICK, state[0], forces[0], *-gains])
    state = state + TICK * np.array([state[1] + TICK / 2 * forces[0] / MASS, forces[0] / MASS])
time, position, force, stiffness, damping = np.transpose(history)
print(f"parked at {position[-1]:.4f} m; never beyond {position.max():.4f} m")
assert abs(position[-1]) < 0.01 and position.max() < WALL + 1e-3

figure, (top, middle, bottom) = plt.subplots(3, sharex=True, figsize=(6, 5), layout="constrained")
top.plot(time, position)
top.axhline(WALL, color="gray", linestyle=":")
top.set(ylabel="position, m")
middle.step(time, force, where="post")
middle.set(ylabel="force, N")
bottom.step(time, stiffness, where="post", label="stiffness, N/m")
bottom.step(time, damping, where="post", label="damping, N s/m")
bottom.set(ylabel="local gain", xlabel="time, s")
bottom.legend()
if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=80)
else:
    plt.show()
