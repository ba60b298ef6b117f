"""The ground state of H = p²/2 + γx²/2 + g x^(2M), the standard test case for resummation."""
