"""V. Mangulis, TRG-023-TN-66-13 (1966): sidelobes of tapered arrays with random excitation errors."""
