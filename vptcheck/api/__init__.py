"""One function for each command: it checks the input, calls the mathematics and writes the files."""
