"""Find quasi-cyclic LDPC codes with small lifts, and prove their minimum distance."""
