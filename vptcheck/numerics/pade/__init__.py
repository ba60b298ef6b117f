"""Padé approximants: one module for each kind of arithmetic."""
