"""Files and Python objects in; coefficients with their errors out. No text is run as code, and each guess is told."""
