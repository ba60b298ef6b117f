"""The paper's statements: printed value, check and recorded verdict, side by side."""
