"""Writes the cases in this folder. Usage: python3 write.py us_cps_industry.csv

Each model is laid out here from its equations, and statsmodels filters and smooths it with an exact diffuse start.
"""
import csv
import json
import sys

import numpy as np
import statsmodels
from scipy import linalg, optimize
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

REAL = "US Bureau of Labor Statistics, Current Population Survey. The standard errors and autocorrelations are assumed."
AUTOCORRELATIONS = [0.4, 0.15]
SIZES = ["level_sd", "slope_sd", "seasonal_sd", "irregular_sd"]


class Model:
    """Blocks of states, and the loadings of each observed series on them."""

    def __init__(self, data):
        self.data, self.blocks, self.size, self.loads, self.covariances = np.array(data).T, [], 0, [], []

    def add(self, transition, variances, diffuse):
        self.blocks.append((np.atleast_2d(transition), np.diag(variances), diffuse))
        self.size += len(variances)
        return self.size - len(variances)

    def structure(self, seasons, level, slope, seasonal, irregular):
        """Returns the level's state, and the states that add up to the signal."""
        first = self.add([[1, 1], [0, 1]], [level**2, slope**2], True)
        parts = [first, self.add([[0]], [irregular**2], False), self.add([[-1]], [seasonal**2], True)]
        for harmonic in range(1, seasons // 2):
            c, s = np.cos(2 * np.pi * harmonic / seasons), np.sin(2 * np.pi * harmonic / seasons)
            parts.append(self.add([[c, s], [-s, c]], [seasonal**2] * 2, True))
        return first, [(state, 1) for state in parts]

    def survey_error(self):
        phi = linalg.solve_toeplitz([1, AUTOCORRELATIONS[0]], AUTOCORRELATIONS)
        return self.add([phi, [1, 0]], [1 - phi @ AUTOCORRELATIONS, 0], False)

    def row(self, load):
        z = np.zeros((self.size, len(self.data)))
        for state, weight in load:
            z[state] += weight
        return z

    def smooth(self):
        ssm = KalmanSmoother(self.data.shape[1], self.size)
        ssm.bind(np.ascontiguousarray(self.data))
        ssm["design"] = np.array([self.row(load) for load in self.loads])
        ssm["transition"] = linalg.block_diag(*[block[0] for block in self.blocks])
        ssm["selection"] = np.eye(self.size)
        noise = linalg.block_diag(*[block[1] for block in self.blocks])
        for i, j, covariance in self.covariances:
            noise[i, j] = noise[j, i] = covariance
        ssm["state_cov"] = noise
        start, at, diffuse = Initialization(self.size), 0, 0
        for transition, _, is_diffuse in self.blocks:
            start.set((at, at + len(transition)), "diffuse" if is_diffuse else "stationary")
            at += len(transition)
            diffuse += len(transition) * is_diffuse
        ssm.initialize(start)
        ssm.filter_univariate = True
        self.result = ssm.smooth()
        return self.result.llf_obs.sum() + diffuse / 2 * np.log(2 * np.pi)

    def estimates(self, key, load, smoothed, seasons):
        """Leaves out the first two years, in which the filtered estimates need not exist."""
        r, z = self.result, self.row(load)
        state, cov = (r.smoothed_state, r.smoothed_state_cov) if smoothed else (r.filtered_state, r.filtered_state_cov)
        mean, std = (z * state).sum(0), np.sqrt(np.einsum("it,ijt,jt->t", z, cov, z).clip(0))
        return {name: dated(x[2 * seasons:], seasons, 2002) for name, x in [(key, mean), (key + "_std", std)]}


def dated(values, seasons, year=2000):
    values = [None if np.isnan(x) else float("%.10g" % x) for x in values]
    return {"start": "%d-%s" % (year, "01" if seasons == 12 else "Q1"), "values": values}


def write(name, note, tolerance, seasons, data, analysis, expected):
    series = [{"name": key, **dated(values, seasons)} for key, values in data.items()]
    case = {
        "peer": "statsmodels " + statsmodels.__version__, "note": note, "tolerance": tolerance,
        "project": {"format": 1, "series": series, "analyses": [{"name": name, **analysis}]}, "expected": expected,
    }
    with open(name + ".json", "w") as file:
        print(json.dumps(case, separators=(",", ":")), file=file)


def expect(model, level, signal, seasons):
    figures = {"loglik": model.smooth()}
    series = {**model.estimates("filtered", signal, False, seasons), **model.estimates("smoothed", signal, True, seasons)}
    return {"figures": figures, "series": {**series, **model.estimates("trend", [(level, 1)], True, seasons)}}


def whole_sample(y, se, seasons, sizes, others=()):
    model = Model([y, *others])
    level, signal = model.structure(seasons, *sizes)
    model.loads = [signal + [(model.survey_error(), se)]]
    return model, level, signal


def assumed_errors(y):
    return np.round(np.sqrt(3 * y), 1)


def survey(**keys):
    waves = [{"estimate": "y", "std_error": "y_se"}]
    return {"kind": "survey", "waves": waves, "error_autocorrelations": AUTOCORRELATIONS, **keys}


def real_cases(table):
    y, x = table["manufacturing"], table["construction"].copy()
    se, sizes = assumed_errors(y), [30, 5, 2, 10]
    fixed, data = dict(zip(SIZES, sizes)), {"y": y, "y_se": se}
    write("structural", REAL, 1e-6, 12, data, survey(fixed=fixed), expect(*whole_sample(y, se, 12, sizes), 12))

    areas = {"kind": "small-area", "estimates": ["y", "y_se", "x", "x_se"], "fixed": fixed}
    areas["error_autocorrelations"], series = AUTOCORRELATIONS, {}
    for name, direct in [("y", y), ("x", x)]:
        model, _, signal = whole_sample(direct, assumed_errors(direct), 12, sizes)
        model.smooth()
        series.update(model.estimates(name + "/unbenchmarked", signal, False, 12))
    write("unbenchmarked", REAL, 1e-6, 12, {**data, "x": x, "x_se": assumed_errors(x)}, areas, {"series": series})

    model, level, signal = whole_sample(y, se, 12, sizes)
    regression = [(model.add([[1]], [10**2], True), x / 1000)]
    model.loads[0] += regression
    write("regressor", REAL, 1e-6, 12, {**data, "x": x / 1000},
          survey(regressor="x", fixed={**fixed, "regressor_sd": 10}), expect(model, level, signal + regression, 12))

    gappy = y.copy()
    gappy[[50, -1]] = np.nan
    model, level, signal = whole_sample(gappy, se, 12, sizes, [x])
    aux_sizes = [40, 6, 4, 30]
    aux_level, aux_signal = model.structure(12, *aux_sizes)
    model.loads.append(aux_signal)
    model.covariances = [(level, aux_level, 0.5 * 30 * 40), (level + 1, aux_level + 1, 0.9 * 5 * 6)]
    both = {**fixed, **{"aux_" + name: sd for name, sd in zip(SIZES, aux_sizes)}}
    write("auxiliary", REAL + " Two months are blanked.", 1e-6, 12, {"y": gappy, "y_se": se, "x": x},
          survey(auxiliary="x", fixed={**both, "level_correlation": 0.5, "slope_correlation": 0.9}),
          expect(model, level, signal, 12))


def likelihood_case(table):
    y = table["construction"][:120].reshape(-1, 3).mean(1).round()
    se = assumed_errors(y)
    found = optimize.minimize(lambda sizes: -whole_sample(y, se, 4, sizes)[0].smooth(), [30, 20, 5, 10],
                              method="Nelder-Mead", options={"xatol": 1e-4, "fatol": 1e-9})
    write("maximum-likelihood", REAL + " Quarterly means.", 1e-4, 4, {"y": y, "y_se": se}, survey(),
          expect(*whole_sample(y, se, 4, found.x), 4))


def wave_case():
    count, lag, periods, inherited, sizes = 3, 3, 48, 0.4, [14, 4, 1.5, 5]
    own, rng = [1.1, 0.9, 0.8], np.random.default_rng(1)
    path = 3000 + np.cumsum(rng.normal(0, 20, periods))
    ys = [np.round(path - 20 * j + rng.normal(0, 50, periods)) for j in range(count)]
    ses = [np.round(rng.uniform(40, 60, periods)) for _ in range(count)]
    model = Model(ys)
    level, signal = model.structure(4, *sizes)
    # The states are each wave's scaled error and its lags. A wave's error follows the last lag of the wave before.
    weights = [inherited if state % lag == 0 else 1 for state in range(1, count * lag)]
    errors = model.add(np.diag(weights, -1), np.kron(np.square(own), np.eye(lag)[0]), False)
    data, waves = {}, []
    for j in range(count):
        bias = [(model.add([[1]], [3**2], True), 1)] if j else []
        model.loads.append(signal + bias + [(errors + j * lag, ses[j])])
        data.update({"w%d" % j: ys[j], "w%d_se" % j: ses[j]})
        waves.append({"estimate": "w%d" % j, "std_error": "w%d_se" % j})
    fixed = {**dict(zip(SIZES, sizes)), "bias_sd": 3, "wave_ar": inherited}
    fixed.update({"wave%d_sd" % (j + 1): sd for j, sd in enumerate(own)})
    write("waves", "Simulated.", 1e-6, 4, data, {"kind": "survey", "waves": waves, "wave_lag": lag, "fixed": fixed},
          expect(model, level, signal, 4))


with open(sys.argv[1]) as source:
    rows = list(csv.DictReader(source))
columns = {name: np.array([float(row[name]) for row in rows]) for name in ["manufacturing", "construction"]}
real_cases(columns)
likelihood_case(columns)
wave_case()
