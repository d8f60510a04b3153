"""Run with `python3 run.py benchmark`. Nothing here is a test."""
