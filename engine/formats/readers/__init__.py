"""One module per format family, each with `detect(content)` and `read(content)`."""
