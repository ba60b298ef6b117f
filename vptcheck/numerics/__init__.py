"""Exact input, working precision, balls and certified real zeros."""
