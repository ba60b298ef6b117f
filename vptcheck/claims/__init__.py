"""What a claim, a verdict and a baseline are. It knows no paper."""
