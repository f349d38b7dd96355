"""Trains the model on phantoms: python -m varseg._training --help. It needs PyTorch."""
