"""Text and files to potentials."""
