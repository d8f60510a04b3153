"""Compact Lie algebras of matrices. Nothing here knows about Higgs doublets."""
