"""py-pde on the strong double well. Prints the seconds of a solve, after compiling, and the error of ⟨x²⟩."""

import sys
import time

import numpy as np
import pde


def solve(cells: int) -> tuple[float, float]:
    grid = pde.CartesianGrid([(-2.2, 2.2)], cells)
    x = grid.axes_coords[0]
    start = pde.ScalarField(grid, np.exp(-(x**2) / 0.02) / np.sqrt(0.02 * np.pi))
    equation = pde.PDE({"P": "laplace(P) + d_dx((10 * x**3 - x) * P)"}, bc={"value": 0})
    options = {"solver": "scipy", "method": "LSODA", "rtol": 1e-9, "atol": 1e-11, "tracker": None}
    equation.solve(start, t_range=1e-6, **options)  # compiles, which is not timed
    began = time.perf_counter()
    end = equation.solve(start, t_range=0.23, **options)
    return time.perf_counter() - began, float(x**2 @ end.data / end.data.sum())


if __name__ == "__main__":
    for cells in (1024, 2048):
        seconds, moment = solve(cells)
        print(cells, seconds, abs(moment - float(sys.argv[1])))
