"""SciPy's SLSQP on an instance of ../instances.js, vectorised and with exact Jacobians. JSON in, JSON out."""

import json
import sys
import time

import numpy as np
from scipy.optimize import Bounds, minimize

job = json.load(sys.stdin)
U, V, A, b = (np.array(job[key], dtype=float) for key in "UVAb")
rows, n = A.shape
is_objective = (np.arange(rows) < job["objectives"]).astype(float)
is_convex = ~V.any(axis=1)
unit_t = np.append(np.zeros(n), 1.0)
box = Bounds(np.append(np.zeros(n), -np.inf), np.append(np.full(n, job["upper"]), np.inf))

# Example 3.2 for the convex functions, and Example 3.3 for the others.
lipschitz = np.where(is_convex, (U * U).sum(axis=1), 0.0)
kept = U * ~is_convex[:, None]
has_lipschitz, has_dc = is_convex.any(), not is_convex.all()


def values(x):
    result = A @ x + b + 0.5 * (U @ x) ** 2
    return result - 0.5 * (V @ x) ** 2 if has_dc else result


def jacobian(x):
    result = A + (U @ x)[:, None] * U
    return result - (V @ x)[:, None] * V if has_dc else result


def minimise_largest(functions, derivatives, start):
    """Minimises t with every objective row at most t and every other row at most 0."""
    slopes = np.empty((rows, n + 1))
    slopes[:, n] = is_objective

    def slack_jacobian(z):
        np.negative(derivatives(z[:n]), out=slopes[:, :n])
        return slopes

    return minimize(
        lambda z: z[n],
        np.append(start, 0.0),
        jac=lambda z: unit_t,
        method="SLSQP",
        bounds=box,
        constraints={"type": "ineq", "fun": lambda z: is_objective * z[n] - functions(z[:n]), "jac": slack_jacobian},
        options={"ftol": job["tolerance"], "maxiter": 1000},
    )


def direct(start):
    reference = is_objective * values(start)
    result = minimise_largest(lambda x: values(x) - reference, jacobian, start)
    return result.x[:n], result.nit


def subproblem(y):
    levels, slopes = (1 - is_objective) * values(y), jacobian(y)

    def models(x):
        d = x - y
        result = levels + slopes @ d
        if has_lipschitz:
            result += lipschitz * (0.5 * (d @ d))
        if has_dc:
            result += 0.5 * (kept @ d) ** 2
        return result

    def derivatives(x):
        d = x - y
        result = slopes + lipschitz[:, None] * d if has_lipschitz else slopes
        return result + (kept @ d)[:, None] * kept if has_dc else result

    return minimise_largest(models, derivatives, y)


def algorithm1(x):
    for step in range(1, 10001):
        result = subproblem(x)
        x = result.x[:n]
        if result.fun >= -1e-6:
            break
    return x, step


def timed(method, start):
    wall, cpu = time.perf_counter(), time.process_time()
    x, steps = method(start)
    seconds = min(time.perf_counter() - wall, time.process_time() - cpu)
    return {"x": x.tolist(), "steps": int(steps), "seconds": seconds}


method = {"direct": direct, "algorithm1": algorithm1}[job["method"]]
end = time.perf_counter() + job["seconds"]
rounds = []
while len(rounds) < 2 or time.perf_counter() < end:
    rounds.append([timed(method, np.array(start)) for start in job["starts"]])


def summary(runs):
    times = [run["seconds"] for run in runs]
    return {**runs[0], "seconds": np.median(times[len(times) // 2 :]), "firstSeconds": np.mean(times[:2])}


json.dump([summary(runs) for runs in zip(*rounds)], sys.stdout)
