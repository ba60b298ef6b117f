"""Results in; HTML, Markdown and figures out. Nothing here computes."""
