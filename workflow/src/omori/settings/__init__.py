"""Schemas, defaults and checks. Snakemake imports these on every run, so they import nothing heavy."""
