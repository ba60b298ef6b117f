"""Errors, files, tables and progress: what every layer needs, with no mathematics."""
