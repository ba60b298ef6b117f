"""py-pde on the strong double well. Prints the seconds of a solve, after compiling, and the error of ⟨x²⟩."""

import sys
import time

import numpy as np
import pde


def second_moment(cells: int) -> float:
    grid = pde.CartesianGrid([(-2.2, 2.2)], cells)
    x = grid.axes_coords[0]
    start = pde.ScalarField(grid, np.exp(-(x**2) / 0.02) / np.sqrt(0.02 * np.pi))
    equation = pde.PDE({"P": "laplace(P) + d_dx((10 * x**3 - x) * P)"}, bc={"value": 0})
    end = equation.solve(start, t_range=0.23, solver="scipy", method="LSODA", rtol=1e-9, atol=1e-11, tracker=None)
    return float(x**2 @ end.data / end.data.sum())


if __name__ == "__main__":
    second_moment(32)
    for cells in (256, 1024):
        began = time.perf_counter()
        value = second_moment(cells)
        print(cells, time.perf_counter() - began, abs(value - float(sys.argv[1])))
