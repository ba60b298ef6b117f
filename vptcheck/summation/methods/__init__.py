"""The methods of summation, each as its approximants. `summation/registry.py` lists them."""
