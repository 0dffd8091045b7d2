"""Pictures of coins and of cards, and a small network to look at them."""

import math

import torch
from torch import Tensor, nn

SIZE = 24

_GLYPHS = {
    "heads": ".###. #.#.# ##### #...# .###. ..#.. #####",
    "tails": "..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###.",
    "jack": "..### ...#. ...#. ...#. ...#. #..#. .##..",
    "queen": ".###. #...# #...# #...# #.#.# #..#. .##.#",
    "king": "#...# #..#. #.#.. ##... #.#.. #..#. #...#",
    "ace": "..#.. .#.#. #...# #...# ##### #...# #...#",
    "hearts": ".#.#. ##### ##### .###. ..#..",
    "diamonds": "..#.. .###. ##### .###. ..#..",
    "spades": "..#.. .###. ##### ..#.. .###.",
    "clubs": "..#.. #.#.# ##### #.#.# ..#..",
}


def _glyph(name: str, scale: int) -> Tensor:
    dots = torch.tensor([[dot == "#" for dot in line] for line in _GLYPHS[name].split()])
    return dots.float().repeat_interleave(scale, 0).repeat_interleave(scale, 1)


def _photographed(picture: Tensor, degrees: float) -> Tensor:
    """Turned, moved, tinted and grainy, differently each time."""
    angle, zoom, across, down = (2 * torch.rand(4) - 1).tolist()
    angle, zoom = math.radians(degrees * angle), 1 + 0.05 * zoom
    cos, sin = zoom * math.cos(angle), zoom * math.sin(angle)
    motion = torch.tensor([[[cos, -sin, 0.1 * across], [sin, cos, 0.1 * down]]])
    grid = nn.functional.affine_grid(motion, [1, *picture.shape], align_corners=False)
    moved = nn.functional.grid_sample(picture[None], grid, align_corners=False)[0]
    return 2 * moved * (1 + 0.05 * torch.randn(3, 1, 1)) + 0.1 * torch.randn_like(moved) - 1


def coin(side: str) -> Tensor:
    offsets = torch.arange(SIZE) - (SIZE - 1) / 2
    relief = (offsets[:, None].hypot(offsets) < 11).float()
    relief[5:19, 7:17] -= 0.7 * _glyph(side, 2)
    return _photographed(torch.tensor([0.9, 0.75, 0.3])[:, None, None] * relief, degrees=20)


def card(name: str) -> Tensor:
    """From a name such as "ace of clubs"."""
    rank, _, suit = name.split()
    ink = torch.zeros(SIZE, SIZE)
    ink[3:17, 4:14], ink[16:21, 15:20] = _glyph(rank, 2), _glyph(suit, 1)
    absorbed = torch.tensor([0.2 if suit in ("hearts", "diamonds") else 1.0, 1.0, 1.0])
    return _photographed(1 - absorbed[:, None, None] * ink, degrees=10)


class Shaken(nn.Module):
    """In training, moves a batch a little, so that a few pictures cannot be learned by heart."""

    def forward(self, pictures: Tensor) -> Tensor:
        if not self.training:
            return pictures
        return pictures.roll(torch.randint(-2, 3, (2,)).tolist(), dims=(2, 3))


def picture_network(outcomes: int, width: int = SIZE) -> nn.Module:
    return nn.Sequential(
        *(nn.Conv2d(3, 8, 5, stride=2, padding=2), nn.BatchNorm2d(8), nn.ReLU()),
        *(nn.Conv2d(8, 16, 3, padding=1), nn.MaxPool2d(3), nn.BatchNorm2d(16), nn.ReLU()),
        *(nn.Flatten(), nn.Linear(16 * (SIZE // 6) * (width // 6), outcomes), nn.Softmax(dim=1)),
    )
