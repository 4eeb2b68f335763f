"""The mathematics of quasi-cyclic LDPC codes. Nothing here reads a file or prints."""
