"""Coefficient files as people have them. Nothing in a file is ever evaluated, and nothing is guessed."""
