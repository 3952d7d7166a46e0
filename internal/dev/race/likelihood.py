"""Times statsmodels on the model that comes as JSON on standard input, with the faster of its two filters."""
import json
import statistics
import sys
import timeit

import numpy as np
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

model = json.load(sys.stdin)
states, count, diffuse = model["States"], model["Count"], model["Diffuse"]


def square(key):
    return np.array(model[key], float).reshape(states, states)


kalman = KalmanFilter(count, states, states)
kalman.bind(np.array(model["Y"], float).reshape(-1, count))
kalman["design"] = np.array(model["Z"], float).reshape(-1, count, states).transpose(1, 2, 0)
kalman["obs_cov"] = np.diag(np.array(model["H"], float))
kalman["transition"], kalman["state_cov"], kalman["selection"] = square("T"), square("V"), np.eye(states)
start = Initialization(states)
start.set((0, diffuse), "diffuse")  # The diffuse states come first.
start.set((diffuse, states), "known", constant=np.zeros(states - diffuse), stationary_cov=square("P")[diffuse:, diffuse:])
kalman.initialize(start)

times = []
for kalman.filter_univariate in (False, True):
    times.append(statistics.median(timeit.repeat(kalman.loglike, number=20, repeat=model["Batches"])) / 20)
print(min(times), "seconds")
print(kalman.loglike() + diffuse / 2 * np.log(2 * np.pi), "loglik")  # It counts ln 2π for the diffuse steps too.
