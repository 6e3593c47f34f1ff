"""Judging fits and forecasts: held-out scores, rankings, and the tests of CSEP."""
