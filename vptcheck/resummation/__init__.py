"""Variational perturbation theory for any series. Nothing here knows any physics."""
