"""Certificates of a sweep: the writer, and a checker that stands alone."""
