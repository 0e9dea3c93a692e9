"""Fits differential equations by single shooting, with SciPy's solve_ivp and least_squares: shooting.py JOB"""
import json
import sys
import time

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

# With the defaults it stops at once from a start of 0, and its differences drown in the integrator's error.
SETTINGS = {"x_scale": "jac", "ftol": 1e-10, "xtol": 1e-10, "diff_step": 1e-4}

job = json.loads(sys.argv[1])
with open(job["file"]) as file:
    problem = next(each for each in json.load(file) if each["name"] == job["name"])
sides = [equation.replace("^", "**").split("' =") for equation in problem["equations"]]
states, names = [state for state, _ in sides], list(problem["parameters"])
rates = eval(f"lambda t, y, p: (lambda {','.join(states + names)}: [{','.join(rate for _, rate in sides)}])(*y, *p)")
given = [each if isinstance(each, dict) else {"start": each} for each in problem["parameters"].values()]
data = {name: np.array(cells) for name, cells in problem["data"].items()}
sigma = problem.get("sigma", {})
observed = [state for state in states if state in data]
# Each state's absolute tolerance follows the size of its data.
floors = [1e-10 * np.abs(data.get(state, 1)).max() for state in states]


def residuals(values):
    initial = [problem["initial"][state] for state in states]
    initial = [values[names.index(each)] if isinstance(each, str) else each for each in initial]
    path = solve_ivp(rates, (0, data["t"][-1]), initial, "LSODA", data["t"], args=(values,), rtol=1e-8, atol=floors)
    if not path.success:
        return np.full(len(observed) * len(data["t"]), np.nan)
    return np.concatenate([(path.y[states.index(name)] - data[name]) / sigma.get(name, 1) for name in observed])


runs = []
for _ in range(job["repeat"]):
    began, processor = time.perf_counter(), time.process_time()
    bounds = [[each.get(side, default) for each in given] for side, default in (("lower", -np.inf), ("upper", np.inf))]
    found = least_squares(residuals, [each["start"] for each in given], bounds=bounds, **SETTINGS)
    runs.append({"seconds": time.perf_counter() - began, "processorSeconds": time.process_time() - processor})
print(json.dumps({"objective": 2 * found.cost, "runs": runs}))
