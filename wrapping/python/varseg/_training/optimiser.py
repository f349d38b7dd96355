"""Muon (Jordan et al. 2024): momentum with its singular values evened out, which needs far fewer steps than Adam."""

import torch
from torch import Tensor

from varseg._training.network import Network

DECAY = 0.05


def evened(matrix: Tensor) -> Tensor:
    """By Newton-Schulz steps."""
    if len(matrix) > matrix.shape[1]:
        return evened(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), matrix, beta=3.4445)
    return matrix


class Optimiser:
    """Muon for the hidden matrices, and Adam for the head and the biases."""

    def __init__(self, network: Network) -> None:
        *self.matrices, head = network.weights
        self.momenta = [torch.zeros_like(matrix) for matrix in self.matrices]
        self.adam = torch.optim.Adam([head, *network.biases], betas=(0.9, 0.99))

    @torch.no_grad()
    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        for matrix, momentum in zip(self.matrices, self.momenta, strict=True):
            assert matrix.grad is not None
            momentum.lerp_(matrix.grad, 0.05)
            update = evened(matrix.grad.lerp(momentum, 0.95))
            matrix.mul_(1 - rate * DECAY).sub_(update, alpha=0.2 * rate * max(update.shape) ** 0.5)
