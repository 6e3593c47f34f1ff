"""Clusters and their mainshocks, by a fitted model or by a classical method."""
