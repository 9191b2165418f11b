"""Baselines and inputs for the benches."""
