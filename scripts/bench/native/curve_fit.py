"""Reads a CSV file with pandas and fits the damped sine with SciPy: curve_fit.py FILE [START ...]"""
import json
import sys

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit


def curve(t, a, k, w, p, c):
    return a * np.exp(-k * t) * np.sin(w * t + p) + c


table = pd.read_csv(sys.argv[1])
start = [float(text) for text in sys.argv[2:]] or None
values, covariance = curve_fit(curve, table["t"].to_numpy(), table["y"].to_numpy(), start)
errors = np.sqrt(np.diag(covariance))
print(json.dumps({"values": values.tolist(), "standardErrors": errors.tolist()}))
