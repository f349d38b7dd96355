"""`varseg-serve`: the editor behind nnInteractive's remote protocol."""
