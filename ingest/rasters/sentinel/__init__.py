"""Sentinel-1 and Sentinel-2 scenes as the predictors of aOCP."""
