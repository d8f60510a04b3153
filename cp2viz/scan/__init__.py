"""Verdicts for a table with one parameter point on each row."""
