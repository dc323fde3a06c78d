"""The distributions, one to a module: each has its `FAMILY` of curves and its estimators.

A positive shape is the heavy tail in GEV, Pareto, generalised logistic and Wakeby: it is minus
Hosking's k and minus SciPy's c for GEV.
"""
